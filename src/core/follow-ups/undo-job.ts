import type { ChunkBody, FlowNode, JobDefinition, ProcessorStage, UndoDefinition, UndoReplay } from '../definition.js';
import { isSkippable } from '../faults.js';
import { allSteps, findFlowProblems } from '../flow/graph.js';
import type { Json } from '../json.js';
import { BadRecord, type ItemReader, toBatch } from '../reader.js';
import type { StepRun } from '../run.js';

/** A launch or a correction, as far as the step that an undo replays has come in it. */
export interface ReplayedLoad {
  readonly stepName: string;
  /** How many entries of the reader it has committed. */
  readonly entryCount: number;
  /** Gives what its reader and processors were given. */
  readonly inputs: () => Promise<Pick<StepRun, 'parameters' | 'files' | 'jobContext'>>;
}

type TakeBack = Awaited<ReturnType<UndoReplay['open']>>;

/** Stands for a record that could not be read, and so was never written. */
const UNREAD = Symbol('unread');

/** Turns a job into its undo: a step for each load that is replayed, and then the job's own undo steps. */
export function toUndoJob(job: JobDefinition, undo: UndoDefinition, loads: readonly ReplayedLoad[]): JobDefinition {
  const { flow, replay } = undo;
  const replays = loads.map((load, index): FlowNode => {
    const name = load.stepName;
    const body = toReplayBody(replayedBodyOf(job, replay!)!, replay!, load);
    const step = { name, body, listeners: [], retry: [], allowStartIfComplete: false };
    return { name, work: { kind: 'step', step }, transitions: [], next: loads[index + 1]?.stepName ?? flow[0]!.name };
  });
  return { ...job, files: {}, flow: [...replays, ...flow], listeners: [] };
}

/** Returns a sentence for each thing that is wrong with a job's undo. */
export function findUndoProblems(job: Pick<JobDefinition, 'flow' | 'undo'>): string[] {
  const { flow, replay } = job.undo ?? {};
  const problems = flow ? findFlowProblems(flow).map((problem) => `In its undo: ${problem}`) : [];
  if (replay && !replayedBodyOf(job, replay)) {
    problems.push(`Its undo names "${replay.step}", which is no chunk step without partitions.`);
  }
  if (flow && allSteps(flow).some(({ body }) => body.kind === 'job')) {
    problems.push('Its undo cannot run another job.');
  }
  return problems;
}

/** The body of the step that an undo replays, if that is a chunk step without partitions. */
function replayedBodyOf({ flow }: Pick<JobDefinition, 'flow'>, replay: UndoReplay): ChunkBody | undefined {
  const step = allSteps(flow).find(({ name }) => name === replay.step);
  return step?.body.kind === 'chunk' && !step.partitioning ? step.body : undefined;
}

/** An item that is taken back counts as written. Any other was never stored, or its row is reported later. */
function toReplayBody(body: ChunkBody, replay: UndoReplay, load: ReplayedLoad): ChunkBody {
  const opened = new WeakMap<StepRun, { loadRun: StepRun; takeBack: TakeBack }>();
  const withoutErrors = (stage: ProcessorStage): ProcessorStage => {
    if (stage.kind === 'chunk') {
      const call = async (items: readonly unknown[], run: StepRun) => {
        const results = (await stage.call(items, opened.get(run)!.loadRun)) as unknown[];
        return results.map(nullIfBad);
      };
      return { ...stage, call };
    }
    const call: typeof stage.call = async (item, run, record) => {
      try {
        return nullIfBad(await stage.call(item, opened.get(run)!.loadRun, record));
      } catch (error) {
        if (isSkippable(error)) {
          return null;
        }
        throw error;
      }
    };
    return { ...stage, call };
  };
  const takeBackItems = async (items: readonly unknown[], run: StepRun) => {
    const results = await opened.get(run)!.takeBack(items);
    return results.map((isTakenBack) => (isTakenBack ? true : null));
  };
  return {
    ...body,
    async reader(run) {
      const inputs = Object.getOwnPropertyDescriptors(await load.inputs());
      const loadRun = Object.create(run, { ...inputs, warn: { value: () => {} } }) as StepRun;
      opened.set(run, { loadRun, takeBack: await replay.open(run) });
      return firstEntriesOf(await body.reader(loadRun), load.entryCount, loadRun);
    },
    stages: [
      { kind: 'chunk', call: (items) => items.map((item) => (item === UNREAD ? null : item)) },
      ...body.stages.map(withoutErrors),
      { kind: 'chunk', call: takeBackItems },
    ],
    writer: () => () => {},
    rejectRoutes: [],
    skip: [],
    noRollback: [],
    processorTransactional: true,
    omitsFiltered: true,
  };
}

function nullIfBad(result: unknown): unknown {
  return result instanceof BadRecord ? null : result;
}

/** Ends a reader where the load ended, which may have been at something that cannot be read. */
function firstEntriesOf(reader: ItemReader<unknown>, count: number, run: StepRun): ItemReader<unknown> {
  let position = 0;
  return {
    async open(state) {
      const saved = state as { position: number; reader: Json } | undefined;
      position = saved?.position ?? 0;
      await reader.open?.(saved?.reader, run);
    },
    async read(limit, budget) {
      if (position >= count) {
        return [];
      }
      const { items, bytes } = toBatch(await reader.read(Math.min(limit, count - position), budget));
      const wanted = items.slice(0, count - position);
      position += wanted.length;
      return { items: wanted.map((item) => (item instanceof BadRecord ? UNREAD : item)), bytes };
    },
    checkpoint: () => ({ position, reader: reader.checkpoint?.() }),
    progress: () => position / count,
    close: () => reader.close?.(),
  };
}
