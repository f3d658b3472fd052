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

/**
 * Runs the manager of a partitioned step. It creates the partitions once, runs those that have not completed, and
 * returns the worst of their outcomes.
 */
export async function runPartitions(
  partitioning: Partitioning,
  session: StepSession,
  runLocally: (partition: StepRecord) => Promise<StepRecord>,
): Promise<Outcome> {
  const { environment, run } = session;
  if (!session.record.checkpoint.done) {
    await createPartitions(partitioning, session);
  }
  const partitions = await loadPartitionsToRun(session);
  const dispatchPartition = partitioning.isSequential ? undefined : environment.dispatchPartition;
  const runPartition = dispatchPartition ?? runLocally;
  const concurrency = resolveSetting(partitioning.concurrency, run);
  if (!(concurrency >= 1)) {
    throw new RangeError(`${run.stepName}: concurrency must be 1 or more, not ${concurrency}.`);
  }

  // A sequential step starts no more partitions after one that did not complete.
  let isSequenceHalted = false;
  await forEachConcurrently(partitions.length, concurrency, async (index) => {
    let partition = partitions[index]!;
    if (!hasEnded(partition.status) && !isSequenceHalted) {
      // A partition that has begun or is dispatched may be running in another worker, so it is awaited even after a stop.
      if (run.signal.aborted && partition.status === 'STARTING' && !dispatchPartition) {
        return;
      }
      partition = await runPartition(partition);
      partitions[index] = partition;
    }
    if (partitioning.isSequential && partition.status !== 'COMPLETED') {
      isSequenceHalted = true;
    }
  });
  return finishPartitions(partitions, session, isSequenceHalted);
}

/** Asks the step for its partitions, and stores a step execution for each. */
async function createPartitions(partitioning: Partitioning, session: StepSession): Promise<void> {
  const { name, pass, streamKey: parentKey } = session.record;
  const planned = await partitioning.plan(session.run);
  if (planned.length > MAX_PARTITIONS) {
    throw new RangeError(`${name} has ${planned.length} partitions, over the limit of ${MAX_PARTITIONS}.`);
  }
  const partitions = planned.map(({ label, value }, index) => {
    // This call only validates: it throws if the value is not plain JSON, or is too large.
    serializeState(value, `Partition ${index} of ${name}`);
    const partition = { parentKey, index, label: toStorableText(label, MAX_LABEL_LENGTH), value };
    return createStepRecord(session.environment, { name, pass, partition });
  });
  await session.save({ checkpoint: { done: true }, partitions });
}

/** Loads the partitions, and stores a new step execution for each that an earlier job execution left unfinished. */
async function loadPartitionsToRun({ environment, record }: StepSession): Promise<StepRecord[]> {
  const stored = await environment.store.findPartitions(record.streamKey);
  const current = stored.map((partition) => {
    const needsRestart = partition.status !== 'COMPLETED' && partition.executionId !== record.executionId;
    return needsRestart ? createStepRecord(environment, partition) : partition;
  });
  const restarted = current.filter((partition, index) => partition !== stored[index]);
  if (restarted.length > 0) {
    await saveChanges(environment.store, { steps: restarted });
  }
  return current;
}

/** Sums the partitions' counters, marks the unfinished partitions as stopped, and returns the step's outcome. */
async function finishPartitions(
  partitions: StepRecord[],
  session: StepSession,
  isSequenceHalted: boolean,
): Promise<Outcome> {
  const { signal } = session.run;
  const unfinished = partitions.filter(({ status }) => !hasEnded(status));
  const abortReason = signal.reason as { kind?: string } | undefined;
  // After a shutdown or a takeover, the unfinished partitions stay as they are for the next owner.
  if (unfinished.length > 0 && !isSequenceHalted && abortReason?.kind !== 'stop') {
    signal.throwIfAborted();
  }

  const ofThisExecution = partitions.filter(({ executionId }) => executionId === session.record.executionId);
  const counters = ofThisExecution.map((partition) => partition.counters).reduce(addCounts, NO_COUNTS);
  const stopped = unfinished.map((partition) => {
    const description = partition.status === 'STARTING' ? 'Not started.' : 'Not resumed.';
    return nextVersionOf(partition, outcome('STOPPED', description));
  });
  await session.save({ record: { counters }, partitions: stopped });
  return worstOutcome(partitions.map(outcomeOfPartition));
}

/** Returns a partition's outcome, with the partition's name in front of the description of a failure. */
function outcomeOfPartition(partition: StepRecord): Outcome {
  if (!hasEnded(partition.status)) {
    return outcome('STOPPED');
  }
  const result = outcomeOf(partition);
  if (result.status !== 'FAILED') {
    return result;
  }
  return { ...result, exitDescription: `${displayName(partition)}: ${result.exitDescription}` };
}
