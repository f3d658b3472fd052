import { messageOf } from '../../core/errors.js';
import type { InboxFile, InboxSource } from '../../core/inbox-source.js';
import { BatchRequestError } from '../requests/request-error.js';
import { type InboxLaunching, launchFile } from './file-launch.js';

const DEFAULT_SETTLE_SECONDS = 10;
/** A file that could not be launched is tried again after twice as long each time, since that may copy all of it. */
const MAX_RETRY_DELAY_MS = 10 * 60_000;

/** A version of a file that has not been launched. Times are on the clock of `performance.now()`. */
interface Sighting {
  readonly version: string;
  /** When it has been unchanged for long enough, or may be tried again. */
  readyAt: number;
  failures: number;
  problem?: string;
}

/** What a poll has left undone. */
export interface PollResult {
  readonly waiting: number;
  readonly problems: readonly string[];
}

/** Finds the new files of one inbox, waits until they are complete, and launches them. */
export class InboxPoller {
  private sightings = new Map<string, Sighting>();

  constructor(
    private readonly inbox: InboxLaunching,
    private readonly source: InboxSource,
  ) {}

  /** Launches the files that are ready, the oldest first. One that fails does not hold up the others. */
  async poll(signal: AbortSignal): Promise<PollResult> {
    const { files, markers } = await this.listNewFiles(signal);
    this.noteSightings(files);
    // Only a listing shows that a file has stayed unchanged, so the time that launches take does not count.
    const listedAt = performance.now();
    const problems: string[] = [];
    let waiting = 0;
    let isQueueFull = false;
    for (const file of files) {
      signal.throwIfAborted();
      const sighting = this.sightings.get(file.name)!;
      const isReady = sighting.readyAt <= listedAt && this.hasMarker(file, markers);
      if (isReady && !isQueueFull) {
        const outcome = await this.tryToLaunch(file, sighting);
        if (outcome === 'done') {
          continue;
        }
        isQueueFull = outcome === 'queue-full';
      }
      waiting++;
      if (sighting.problem) {
        problems.push(sighting.problem);
      }
    }
    return { waiting, problems };
  }

  private async listNewFiles(signal: AbortSignal) {
    const { rule, rows } = this.inbox;
    const isMarker = (name: string) => rule.marker !== undefined && name.endsWith(rule.marker);
    const listed = await this.source.list((name) => rule.matches(name) || isMarker(name), signal);
    const markers = new Map(listed.filter(({ name }) => isMarker(name)).map((file) => [file.name, file]));
    const candidates = listed.filter(({ name }) => !isMarker(name));
    const launchedVersions = await rows.findVersions(candidates.map(({ name }) => name));
    const files = candidates.filter(({ name, version }) => launchedVersions.get(name) !== version);
    files.sort((a, b) => a.modifiedAt - b.modifiedAt || (a.name < b.name ? -1 : 1));
    return { files, markers };
  }

  /** Starts the wait for each version that is new, and forgets the files that are gone or launched. */
  private noteSightings(files: readonly InboxFile[]): void {
    const { settleSeconds = this.source.isAtomic ? 0 : DEFAULT_SETTLE_SECONDS } = this.inbox.rule;
    const readyAt = performance.now() + settleSeconds * 1000;
    const earlier = this.sightings;
    this.sightings = new Map();
    for (const { name, version } of files) {
      const sighting = earlier.get(name);
      this.sightings.set(name, sighting?.version === version ? sighting : { version, readyAt, failures: 0 });
    }
  }

  /** A marker that is older than its file was left from an earlier version. */
  private hasMarker({ name, modifiedAt }: InboxFile, markers: ReadonlyMap<string, InboxFile>): boolean {
    const { marker } = this.inbox.rule;
    return marker === undefined || (markers.get(name + marker)?.modifiedAt ?? -Infinity) >= modifiedAt;
  }

  private async tryToLaunch(file: InboxFile, sighting: Sighting): Promise<'done' | 'failed' | 'queue-full'> {
    try {
      await launchFile(this.inbox, file);
      return 'done';
    } catch (error) {
      sighting.problem = `${file.name}: ${messageOf(error)}`;
      if (error instanceof BatchRequestError && error.reason === 'too-many') {
        return 'queue-full';
      }
      const delay = this.inbox.rule.pollSeconds * 1000 * 2 ** sighting.failures;
      sighting.readyAt = performance.now() + Math.min(delay, MAX_RETRY_DELAY_MS);
      sighting.failures++;
      return 'failed';
    }
  }
}
