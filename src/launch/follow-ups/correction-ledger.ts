import { In } from 'typeorm';
import { EventLoopYielder } from '../../core/event-loop-yielder.js';
import type { RecordLedger } from '../../core/follow-ups/record-ledger.js';
import type { Origin } from '../../core/reader.js';
import type { StepRun, Transaction } from '../../core/run.js';
import type { Database } from '../../database/database.js';
import { asSqlTransaction } from '../../database/sql-transaction.js';
import { CorrectionEntity } from '../../repository/entities/correction.entity.js';
import type { JobExecutionEntity } from '../../repository/entities/job-execution.entity.js';
import { RejectEntity } from '../../repository/entities/reject.entity.js';
import { findFamily, launchInstanceOf } from '../../repository/follow-ups.js';
import { newId } from '../../repository/ids.js';
import { findInputs } from '../../repository/inputs.js';
import { unpackedRejects } from '../../repository/reject-pages.js';
import { insertRows, slices, updateRows } from '../../repository/rows.js';
import { usesErrorColumn } from '../operator/rejects-csv.js';
import { fingerprintOf, valuesOf } from './record-values.js';
import { RejectMatcher } from './reject-matcher.js';

const LOADED_BEFORE = 'Rows that an earlier correction has loaded were left out, and count as filtered.';
const WITHOUT_REJECT = 'Some rows were loaded that resemble no open reject, so no reject is marked for them.';

/** A record of the current chunk. */
interface LedgerRecord {
  readonly entryIndex: number;
  readonly origin: Origin;
  readonly fingerprint: string;
}

/** Keeps one step of a correction from loading a row again, and marks the rejects that its rows stand for. */
export class CorrectionLedger implements RecordLedger {
  private readonly launchInstanceId: string;
  private records: LedgerRecord[] = [];
  /** The open rejects of the launch and of each earlier correction, by instance. */
  private readonly matchers = new Map<string, RejectMatcher>();
  private hasOwnErrorColumn = false;

  constructor(
    private readonly database: Database,
    private readonly correction: JobExecutionEntity,
    private readonly run: StepRun,
  ) {
    this.launchInstanceId = launchInstanceOf(correction);
  }

  /** Identical rows are counted: a file's third copy of a row is loaded unless three copies have been loaded. */
  async findLoaded(entries: readonly (readonly Origin[])[]): Promise<boolean[]> {
    await this.loadOpenRejects();
    const stepName = withoutPartition(this.run.stepName);
    this.records = entries.flatMap((origins, entryIndex) =>
      origins
        .filter(({ file }) => file !== undefined)
        .map((origin) => ({
          entryIndex,
          origin,
          fingerprint: fingerprintOf(stepName, origin, this.hasOwnErrorColumn),
        })),
    );
    const spareCopies = await this.countSpareCopies();
    const verdicts = new Map<number, boolean>();
    for (const { entryIndex, fingerprint } of this.records) {
      const spare = spareCopies.get(fingerprint) ?? 0;
      spareCopies.set(fingerprint, spare - 1);
      verdicts.set(entryIndex, spare > 0 && (verdicts.get(entryIndex) ?? true));
    }
    if ([...verdicts.values()].includes(true)) {
      this.run.warn(LOADED_BEFORE);
    }
    return entries.map((_, entryIndex) => verdicts.get(entryIndex) ?? false);
  }

  async save(writtenIndexes: ReadonlySet<number>, transaction: Transaction): Promise<void> {
    const { launchInstanceId: instanceId, correction } = this;
    const rows = this.records.map(({ entryIndex, fingerprint }) => {
      const isLoaded = writtenIndexes.has(entryIndex);
      return { instanceId, fingerprint, id: newId(), correctionInstanceId: correction.instanceId, isLoaded };
    });
    const written = this.records.filter(({ entryIndex }) => writtenIndexes.has(entryIndex));
    const rejectIdsByInstance = await this.takeRejectsOf(written, transaction);
    await this.database.use(async () => {
      const { manager } = await asSqlTransaction(transaction).runner();
      await insertRows(manager, CorrectionEntity, rows);
      for (const [rejectInstanceId, rejectIds] of rejectIdsByInstance) {
        for (const ids of slices(rejectIds)) {
          const where = { instanceId: rejectInstanceId, id: In(ids) };
          await updateRows(manager, RejectEntity, where, { correctedBy: correction.id });
        }
      }
    });
  }

  /** For each fingerprint of the chunk: the copies that have been loaded, less those that this correction has read. */
  private async countSpareCopies(): Promise<Map<string, number>> {
    const counts = new Map<string, number>();
    for (const fingerprints of slices([...new Set(this.records.map(({ fingerprint }) => fingerprint))])) {
      const where = { instanceId: this.launchInstanceId, fingerprint: In(fingerprints) };
      const rows = await this.database.use((manager) => manager.findBy(CorrectionEntity, where));
      for (const { fingerprint, isLoaded, correctionInstanceId } of rows) {
        const isOwn = correctionInstanceId === this.correction.instanceId;
        counts.set(fingerprint, (counts.get(fingerprint) ?? 0) + Number(isLoaded) - Number(isOwn));
      }
    }
    return counts;
  }

  /** A row may stand for a reject of the launch, and also for a failed try at correcting that. */
  private async takeRejectsOf(records: readonly LedgerRecord[], transaction: Transaction) {
    const idsByInstance = new Map([...this.matchers.keys()].map((instanceId) => [instanceId, [] as string[]]));
    const yielder = new EventLoopYielder();
    for (const { origin } of records) {
      const values = valuesOf(origin);
      let hasReject = false;
      for (const [instanceId, matcher] of this.matchers) {
        const reject = matcher.take(values);
        if (reject) {
          hasReject = true;
          idsByInstance.get(instanceId)!.push(reject.id);
          transaction.onRollback(() => matcher.putBack(reject));
        }
      }
      if (!hasReject) {
        this.run.warn(WITHOUT_REJECT);
      }
      if (yielder.isDue) {
        await yielder.pause();
      }
    }
    return idsByInstance;
  }

  /** Loads the open rejects at first, and again for each chunk where they are too many to hold. */
  private async loadOpenRejects(): Promise<void> {
    const { database } = this;
    const outdatedIds = [...this.matchers].filter(([, { isFull }]) => isFull).map(([instanceId]) => instanceId);
    for (const instanceId of this.matchers.size > 0 ? outdatedIds : await this.describeLaunch()) {
      const matcher = new RejectMatcher();
      for await (const { id, reject } of unpackedRejects(database, instanceId, { corrected: false })) {
        if (withoutPartition(reject.step) === withoutPartition(this.run.stepName)) {
          matcher.add(id, reject);
        }
        if (matcher.isFull) {
          break;
        }
      }
      this.matchers.set(instanceId, matcher);
    }
  }

  /** Looks at the launch's columns, and returns the instances whose rejects may be corrected. */
  private describeLaunch(): Promise<string[]> {
    return this.database.use(async (manager) => {
      const { attempts, corrections } = await findFamily(manager, this.launchInstanceId);
      this.hasOwnErrorColumn = usesErrorColumn(await findInputs(manager, attempts));
      const earlierIds = corrections
        .map(({ instanceId }) => instanceId)
        .filter((id) => id !== this.correction.instanceId);
      return [this.launchInstanceId, ...earlierIds];
    });
  }
}

/** A partition is named after its step and a colon, which a step's own name cannot hold. */
function withoutPartition(stepName: string): string {
  return stepName.split(':')[0]!;
}
