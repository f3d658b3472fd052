import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { serializeState, type Awaitable } from '../core/json.js';
import type { OutputFiles, StepRun, StoredFile, Transaction } from '../core/run.js';

/** A `StepRun` for driving a reader, writer or tasklet without a job. */
export interface StandaloneRun extends StepRun {
  readonly warnings: readonly string[];
  /** Keeps the changes to the contexts and to the list of files, as a step's commit does. */
  commit(): void;
  /** The run that a restart would get: it sees what was committed and nothing else. */
  restart(overrides?: Partial<StepRun>): StandaloneRun;
}

/** What a run shares with its restarts. */
interface CommittedState {
  /** The job context and the step context, as JSON. */
  contexts: string | undefined;
  readonly files: Map<string, StoredFile>;
  readonly warnings: string[];
}

/** Creates a run without a job. Its output and work files go below `directory`, which is touched only by a write. */
export function standaloneRun(directory: string, overrides: Partial<StepRun> = {}): StandaloneRun {
  return createRun({ contexts: undefined, files: new Map(), warnings: [] }, directory, overrides);
}

function createRun(committed: CommittedState, directory: string, overrides: Partial<StepRun>): StandaloneRun {
  const fileChanges = new Map<string, StoredFile | undefined>();
  const output: OutputFiles = {
    directory: join(directory, 'output'),
    workDirectory: join(directory, 'work'),
    add: (file) => {
      fileChanges.set(file.name, file);
    },
    remove: (name) => {
      fileChanges.set(name, undefined);
    },
    async *list() {
      const files = [...committed.files.values()].sort((a, b) => (a.name < b.name ? -1 : 1));
      yield* await Promise.resolve(files);
    },
  };
  const committedContexts = JSON.parse(committed.contexts ?? '{}') as Partial<StepRun>;
  const run: StandaloneRun = {
    jobName: 'standalone',
    executionId: '1',
    instanceId: '1',
    stepName: 'standalone',
    streamKey: '0123456789abcdef',
    parameters: {},
    files: {},
    jobContext: {},
    stepContext: {},
    partition: undefined,
    totals: { records: 0, written: 0, filtered: 0, rejected: 0 },
    signal: new AbortController().signal,
    transaction: new UndoLog(),
    output,
    warnings: committed.warnings,
    warn(message) {
      if (!committed.warnings.includes(message)) {
        committed.warnings.push(message);
      }
    },
    resolve() {
      throw new Error('There is no application to find a provider in. Give the run a `resolve` function.');
    },
    ...overrides,
    ...committedContexts,
    commit() {
      committed.contexts = serializeState({ jobContext: run.jobContext, stepContext: run.stepContext }, 'The context');
      for (const [name, file] of fileChanges) {
        if (file) {
          committed.files.set(name, file);
        } else {
          committed.files.delete(name);
        }
      }
      fileChanges.clear();
    },
    restart: (moreOverrides) => createRun(committed, directory, { ...overrides, ...moreOverrides }),
  };
  return run;
}

/** A transaction without a database. */
export class UndoLog implements Transaction {
  private readonly undos: (() => Awaitable<void>)[] = [];

  onRollback(undo: () => Awaitable<void>): void {
    this.undos.push(undo);
  }

  /** Runs `work`, and undoes what it did if it throws. */
  async savepoint(work: () => Promise<void>): Promise<void> {
    const lengthBefore = this.undos.length;
    try {
      await work();
    } catch (error) {
      const undosOfWork = this.undos.splice(lengthBefore);
      for (const undo of undosOfWork.reverse()) {
        await undo();
      }
      throw error;
    }
  }
}

/** Describes a file on disk as a job would receive it. */
export function storedFile(path: string, name = basename(path)): StoredFile {
  const bytes = readFileSync(path);
  return { name, path, size: bytes.length, sha256: createHash('sha256').update(bytes).digest('hex') };
}
