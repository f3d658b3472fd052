import { forEachConcurrently } from '../concurrency.js';
import type { Partitioning } from '../definition.js';
import { resolveSetting } from '../faults.js';
import { serializeState } from '../json.js';
import { hasEnded, outcome, type Outcome, toStorableText, worstOutcome } from '../status.js';
import { saveChanges, type StepRecord } from '../store.js';
import { addCounts, displayName, createStepRecord, NO_COUNTS, outcomeOf, nextVersionOf } from './records.js';
import type { StepSession } from './session.js';

const MAX_PARTITIONS = 10_000;
const MAX_LABEL_LENGTH = 100;

export async function runPartitions(
  partitioning: Partitioning,
  session: StepSession,
  runHere: (partition: StepRecord) => Promise<StepRecord>,
): Promise<Outcome> {
  const { environment, run } = session;
  if (!session.record.checkpoint.done) await plan(partitioning, session);
  const partitions = await currentPartitions(session);
  const runPartition = (!partitioning.isSequential && environment.dispatchPartition) || runHere;
  const concurrency = resolveSetting(partitioning.concurrency, run);
  if (!(concurrency >= 1)) throw new RangeError(`${run.stepName}: concurrency must be 1 or more, not ${concurrency}.`);

  let halted = false;
  await forEachConcurrently(partitions.length, concurrency, async (index) => {
    let partition = partitions[index]!;
    if (!hasEnded(partition.status) && !halted) {
      // One that had begun may be in another worker's hands, so it is followed to its end even after a stop.
      if (run.signal.aborted && partition.status === 'STARTING' && runPartition === runHere) return;
      partitions[index] = partition = await runPartition(partition);
    }
    halted ||= partitioning.isSequential && partition.status !== 'COMPLETED';
  });
  return conclude(partitions, session, halted);
}

async function plan(partitioning: Partitioning, session: StepSession): Promise<void> {
  const { name, pass, streamKey: parentKey } = session.record;
  const planned = await partitioning.plan(session.run);
  if (planned.length > MAX_PARTITIONS) {
    throw new RangeError(`${name} has ${planned.length} partitions, over the limit of ${MAX_PARTITIONS}.`);
  }
  const partitions = planned.map(({ label, value }, index) => {
    serializeState(value, `Partition ${index} of ${name}`);
    const partition = { parentKey, index, label: toStorableText(label, MAX_LABEL_LENGTH), value };
    return createStepRecord(session.environment, { name, pass, partition });
  });
  await session.save({ checkpoint: { done: true }, partitions });
}

/** The stored partitions, with a new step execution for each that an earlier execution left unfinished. */
async function currentPartitions({ environment, record }: StepSession): Promise<StepRecord[]> {
  const stored = await environment.store.findPartitions(record.streamKey);
  const current = stored.map((partition) =>
    partition.status === 'COMPLETED' || partition.executionId === record.executionId
      ? partition
      : createStepRecord(environment, partition),
  );
  const restarted = current.filter((partition, index) => partition !== stored[index]);
  if (restarted.length > 0) await saveChanges(environment.store, { steps: restarted });
  return current;
}

async function conclude(partitions: StepRecord[], session: StepSession, halted: boolean): Promise<Outcome> {
  const unstarted = partitions.filter(({ status }) => !hasEnded(status));
  const { kind } = (session.run.signal.reason ?? {}) as { kind?: string };
  if (unstarted.length > 0 && !halted && kind !== 'stop') session.run.signal.throwIfAborted();

  const own = partitions.filter(({ executionId }) => executionId === session.record.executionId);
  await session.save({
    record: { counters: own.map(({ counters }) => counters).reduce(addCounts, NO_COUNTS) },
    partitions: unstarted.map((partition) =>
      nextVersionOf(partition, outcome('STOPPED', partition.status === 'STARTING' ? 'Not started.' : 'Not resumed.')),
    ),
  });
  return worstOutcome(
    partitions.map((partition) => {
      if (!hasEnded(partition.status)) return outcome('STOPPED');
      const ended = outcomeOf(partition);
      if (ended.status !== 'FAILED') return ended;
      return { ...ended, exitDescription: `${displayName(partition)}: ${ended.exitDescription}` };
    }),
  );
}
