import type { InboxFile } from '../../core/inbox-source.js';
import type { TransactionHook } from '../../repository/execution-repository.js';
import type { InboxRows } from '../../repository/inboxes.js';
import type { Upload } from '../../storage/upload.js';
import type { Launches } from '../requests/launches.js';
import { BatchRequestError } from '../requests/request-error.js';
import type { InboxRule } from './inbox-rules.js';

/** What it takes to launch the files of one inbox. */
export interface InboxLaunching {
  readonly rule: InboxRule;
  /** The name under which the job takes its file. */
  readonly field: string;
  readonly rows: InboxRows;
  readonly launches: Launches;
}

/** Ends a launch that has turned out to be needless. As a refusal, it makes the launch discard its upload. */
class NeedlessLaunch extends BatchRequestError {
  constructor(message: string) {
    super('conflict', message);
  }
}

/**
 * Launches the job with a copy of the file, unless the file changes meanwhile or its content has been launched. The
 * file's row changes in the transaction that stores the execution, so a crash leaves both or neither.
 */
export async function launchFile({ rule, field, rows, launches }: InboxLaunching, file: InboxFile): Promise<void> {
  // The row is read before the file. So if a stalled process wakes with old content, its revision is outdated too.
  const row = await rows.findOrCreateFile(file.name);
  const { version } = file;
  if (row.version === version) {
    return;
  }
  let sha256: string;

  const receive = async (upload: Upload) => {
    const isUnchanged = await file.read((content) => upload.add(field, file.name, content));
    if (!isUnchanged) {
      throw new NeedlessLaunch('The file has changed since it was listed.');
    }
    sha256 = upload.files[0]!.sha256;
    if (sha256 === row.sha256) {
      await rows.markUnchanged(row, version);
      throw new NeedlessLaunch('The file has the content that was launched before.');
    }
    return rule.parameters ?? {};
  };
  const transactionHook: TransactionHook = {
    // A process that stalled in this transaction holds the row's lock, and is then evicted by this tag.
    tag: `chunkwise inbox ${row.revision}`,
    async write(manager, executionId) {
      const isFirst = await rows.markLaunched(manager, row, { version, sha256, executionId });
      if (!isFirst) {
        throw new NeedlessLaunch('Another process has launched the file.');
      }
    },
  };

  try {
    await launches.launch({ jobName: rule.job, actor: { kind: 'inbox', name: rule.name }, receive, transactionHook });
  } catch (error) {
    if (!(error instanceof NeedlessLaunch)) {
      throw error;
    }
  }
}
