import type { Socket } from 'node:net';
import { messageOf } from '../core/errors.js';
import { withTimeout } from './timeout.js';
import type { ServerConnection } from './server-connection.js';

/** Silence is counted in ticks of a timer and not by the clock, so that a pause of this process is not taken for it. */
const TICKS_PER_PERIOD = 4;
/** One response may be on its way while the server shows as idle, so it takes two such findings. */
const IDLE_FINDINGS_TO_GIVE_UP = 2;
/** A server that cannot be asked may be merely overloaded. */
const UNANSWERED_CHECKS_TO_GIVE_UP = 3;
const MIN_CHECK_TIMEOUT_MS = 2000;
const MAX_LOST_CONNECTIONS = 100;

/** How a watch reaches its surroundings. */
export interface WatchOptions {
  /** The silence after which the server is asked about a connection. */
  readonly periodMs: number;
  readonly warn: (message: string) => void;
  readonly isLimitReached: (error: unknown) => boolean;
  /** Lends a connection of the pool, for a server that allows no further one. */
  readonly withPooled: (work: (connection: ServerConnection) => Promise<void>) => Promise<void>;
}

/** What is known about a connection since the last byte moved on it. */
class Silence {
  readonly since = performance.now();
  ticks = 0;
  nextCheckTick = TICKS_PER_PERIOD;
  idleFindings = 0;
  unansweredChecks = 0;

  constructor(readonly traffic: string) {}
}

/**
 * Gives up the connections on which a response is due and nothing moves, as when a proxy or a firewall has dropped them
 * without a word. A timeout cannot tell that from a long statement, so the server is asked on a fresh connection.
 * Statements pay nothing for this: a timer looks at the sockets' counters.
 */
export class ConnectionWatch {
  private readonly silences = new Map<ServerConnection, Silence>();
  private lost: { readonly connection: ServerConnection; readonly since: number }[] = [];
  private readonly tickMs: number;
  private timer: NodeJS.Timeout | undefined;
  private isChecking = false;

  constructor(private readonly options: WatchOptions) {
    this.tickMs = options.periodMs / TICKS_PER_PERIOD;
  }

  /** Watches the connection until it closes. */
  add(connection: ServerConnection): void {
    if (this.silences.has(connection)) {
      return;
    }
    this.silences.set(connection, new Silence(''));
    this.timer ??= setInterval(() => this.tick(), this.tickMs).unref();
  }

  private tick(): void {
    for (const [connection, silence] of this.silences) {
      if (connection.socket.destroyed && connection.isIdleInPool) {
        this.silences.delete(connection);
      } else if (connection.socket.destroyed) {
        this.markLost(connection, silence);
      } else if (silence.traffic === trafficOf(connection)) {
        silence.ticks++;
      } else {
        this.silences.set(connection, new Silence(trafficOf(connection)));
      }
    }
    if (this.silences.size === 0) {
      clearInterval(this.timer);
      this.timer = undefined;
    }
    const due = [...this.silences].filter(
      ([{ isWaiting }, { ticks, nextCheckTick }]) => isWaiting && ticks >= nextCheckTick,
    );
    if (due.length > 0 && !this.isChecking) {
      void this.check(new Map(due));
    }
  }

  private async check(suspects: Map<ServerConnection, Silence>): Promise<void> {
    this.isChecking = true;
    const [first] = suspects.keys();
    try {
      await this.withObserver(first!, async (observer) => {
        for (const [connection, silence] of suspects) {
          await this.checkOne(connection, silence, observer);
          suspects.delete(connection);
        }
        await this.endLostSessions(observer);
      });
    } catch (error) {
      for (const [connection, silence] of suspects) {
        silence.unansweredChecks++;
        silence.nextCheckTick = silence.ticks + TICKS_PER_PERIOD / 2;
        if (silence.unansweredChecks >= UNANSWERED_CHECKS_TO_GIVE_UP && isUnchanged(connection, silence)) {
          this.giveUp(connection, silence, `the server cannot be asked about it (${messageOf(error)})`);
        }
      }
    } finally {
      this.isChecking = false;
    }
  }

  private async checkOne(connection: ServerConnection, silence: Silence, observer: ServerConnection): Promise<void> {
    const isWorking = await connection.isServerWorking(observer, silence.ticks * this.tickMs);
    silence.unansweredChecks = 0;
    silence.idleFindings = isWorking ? 0 : silence.idleFindings + 1;
    silence.nextCheckTick = silence.ticks + (isWorking ? TICKS_PER_PERIOD : 1);
    if (silence.idleFindings < IDLE_FINDINGS_TO_GIVE_UP || !isUnchanged(connection, silence)) {
      return;
    }
    // What silenced this connection has probably silenced those that have lain in the pool since then.
    for (const [other, otherSilence] of this.silences) {
      if (other.isIdleInPool && otherSilence.ticks >= silence.ticks) {
        this.markLost(other, otherSilence);
        other.socket.destroy();
      }
    }
    this.giveUp(connection, silence, 'the server is not working on its statement');
  }

  /** Stops watching a connection whose session may live on, with its locks, because the server has not heard of its end. */
  private markLost(connection: ServerConnection, { since }: Silence): void {
    this.silences.delete(connection);
    this.lost.push({ connection, since });
    if (this.lost.length > MAX_LOST_CONNECTIONS) {
      this.lost.shift();
    }
  }

  /** This is part of every check. A statement that waits for such a session's lock is quiet, and so brings a check about. */
  private async endLostSessions(observer: ServerConnection): Promise<void> {
    while (this.lost.length > 0) {
      const lost = this.lost[0]!;
      try {
        await lost.connection.endSession(observer, performance.now() - lost.since);
      } catch (error) {
        if (observer.socket.destroyed) {
          throw error;
        }
        this.options.warn(`The session of a lost connection cannot be ended: ${messageOf(error)}`);
      }
      this.lost = this.lost.filter((each) => each !== lost);
    }
  }

  /** Fails the connection's statement as a lost connection does. */
  private giveUp(connection: ServerConnection, silence: Silence, reason: string): void {
    const seconds = Math.round((silence.ticks * this.tickMs) / 100) / 10;
    this.options.warn(`A connection is given up: it has been silent for ${seconds} s, and ${reason}.`);
    const error = new Error(`Connection terminated after ${seconds} s of silence`);
    this.markLost(connection, silence);
    connection.socket.destroy(Object.assign(error, { code: 'ETIMEDOUT' }));
  }

  private async withObserver(like: ServerConnection, work: (observer: ServerConnection) => Promise<void>) {
    const timeoutMs = Math.max(this.options.periodMs, MIN_CHECK_TIMEOUT_MS);
    const fresh = like.openAnother();
    try {
      await withTimeout(
        fresh.ready.then(() => work(fresh.connection)),
        timeoutMs,
      );
      fresh.close();
    } catch (error) {
      fresh.connection.socket.destroy();
      if (!this.options.isLimitReached(error)) {
        throw error;
      }
      await withTimeout(this.options.withPooled(work), timeoutMs);
    }
  }
}

function isUnchanged(connection: ServerConnection, silence: Silence): boolean {
  return !connection.socket.destroyed && silence.traffic === trafficOf(connection);
}

/** A text that changes whenever a byte moves. During one large write, only the size of the handle's queue does. */
function trafficOf({ socket, isWaiting }: ServerConnection): string {
  const { _handle: handle } = socket as Socket & { _handle?: { writeQueueSize?: number } | null };
  return `${socket.bytesRead} ${socket.bytesWritten} ${handle?.writeQueueSize} ${isWaiting}`;
}
