import type { Environment } from '../../core/environment.js';
import type { StoredFile } from '../../core/run.js';
import type { Changes, StoreTransaction } from '../../core/store.js';
import { LeasedStore } from '../../repository/leased-store.js';
import { isPartition } from '../../repository/work-queue.js';
import type { Workspace } from '../../storage/workspace.js';
import { outlastStoreOutage } from './store-outage.js';

/** A `LeasedStore` for a run that works on local copies. Its files are in the file store before a commit counts on them. */
export class SyncingStore extends LeasedStore {
  /** Undefined while other machines may have written files of the instance that this one has not fetched. */
  private restored: Promise<void> | undefined;

  constructor(
    private readonly workspace: Workspace,
    ...leasedStoreArguments: ConstructorParameters<typeof LeasedStore>
  ) {
    super(...leasedStoreArguments);
    const isFirstRun = this.execution.attempt === 1 && this.execution.status === 'STARTING';
    this.restored = isFirstRun ? Promise.resolve() : undefined;
  }

  override commit(work: (transaction: StoreTransaction) => Promise<Changes>): Promise<void> {
    return super.commit(async (transaction) => {
      const changes = await work(transaction);
      const addedOutputs = [...(changes.files?.values() ?? [])].filter((file) => file !== undefined);
      await this.workspace.save(addedOutputs);
      return changes;
    });
  }

  override async *listFiles(): AsyncIterable<StoredFile> {
    for await (const file of super.listFiles()) {
      await this.workspace.fetchOutput(file);
      yield file;
    }
  }

  /** Makes each step of the environment begin with the files that earlier steps and owners have left. */
  withRestoredFiles(environment: Environment): Environment {
    const { dispatchPartition, run } = environment;
    return {
      ...environment,
      aroundStep: (stepName, work) =>
        environment.aroundStep(stepName, async () => {
          this.restored ??= outlastStoreOutage(run.signal, (signal) => this.restore(signal));
          await this.restored;
          return work();
        }),
      dispatchPartition:
        dispatchPartition &&
        (async (partition) => {
          const ended = await dispatchPartition(partition);
          this.restored = undefined;
          return ended;
        }),
    };
  }

  private async restore(signal: AbortSignal): Promise<void> {
    const step = isPartition(this.lease) ? await this.getStep(this.lease.id) : undefined;
    // The new partitions of a step all need the same files, so one restore serves those that run in this process.
    const occasion = step?.status === 'STARTING' ? `${this.execution.id} ${step.partition?.parentKey}` : undefined;
    await this.workspace.restore(super.listFiles(), { occasion, signal });
  }
}
