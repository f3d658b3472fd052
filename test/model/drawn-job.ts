import { BadRecord, InvalidRecordError, job, readInTurn, RecordError, writeToAll } from '../../src/index.js';
import { insert } from './harness.js';

export class Flaky extends Error {}

export const GATHERINGS = ['none', 'group', 'batch'] as const;
export const STAGES = ['sync', 'concurrent', 'flatMap', 'chunk'] as const;
export const BATCH_SIZE = 3;

export const nameOf = ({ gathering, stage, transactional, partitioned }) =>
  [gathering, stage, transactional, partitioned].join('-');

/**
 * A job of one shape. `trial()` gives the input and the limits of the case in hand, and `tick`, which is called at
 * every point where something may go wrong.
 */
export function drawnJob(shape, trial) {
  const tick = () => trial().tick();
  return job(nameOf(shape))
    .step('load', (start) => {
      const divided = shape.partitioned ? start.partition([0, 1], { concurrency: 2 }) : start;
      let reading = divided.read(({ partition = 0 }) => source(trial().inputs[partition], trial().source, tick));
      if (shape.gathering === 'group') reading = reading.groupBy(({ key }) => key);
      if (shape.gathering === 'batch') reading = reading.batch(BATCH_SIZE);
      const step = processing(reading, shape, tick)
        .write((run) => writer(run, trial(), tick))
        .chunk({ size: () => trial().chunkSize })
        .skip({ on: [RecordError], limit: () => trial().skipLimit })
        .retry({ on: [Flaky], limit: 100 })
        .listener({ beforeStep: tick, afterChunk: tick, afterStep: tick });
      return shape.transactional ? step.processorTransactional() : step;
    })
    .step('close', (step) => step.tasklet((run) => insert(run, [1]).then(tick)));
}

function source(records, kind, tick) {
  const entry = (record) => (record.fate === 'read' ? new BadRecord(new InvalidRecordError('bad')) : { ...record });
  const reader = (part) => {
    let position = 0;
    return {
      readAhead: true,
      open: (state = 0) => void (position = state),
      checkpoint: () => position,
      read(limit) {
        const taken = part.slice(position, (position = Math.min(position + limit, part.length)));
        tick();
        return { items: taken.map(entry), origin: (index) => ({ line: taken[index].line }) };
      },
    };
  };
  if (kind === 'reader') return reader(records);
  if (kind === 'in turn') return readInTurn(reader(records.slice(0, 4)), [], reader(records.slice(4)));
  return { ...reader(records), checkpoint: undefined };
}

function processing(reading, { stage, transactional }, tick) {
  const check = (item) => {
    const members = [item].flat();
    for (const member of members) member.value += 10;
    tick();
    if (members.some(({ fate }) => fate === 'process')) throw new InvalidRecordError('bad');
    if (members[0].fate === 'filter') return null;
    const amount = members.reduce((sum, { value }) => sum + value, 0);
    const has = (fate) => members.some((member) => member.fate === fate);
    return { amount, parts: members[0].parts, breaks: has('write'), refused: has('deliver') };
  };
  const audited = transactional
    ? reading.process((item, run) => insert(run, [[item].flat()[0].line], `${run.stepName} audit`).then(() => item))
    : reading;
  if (stage === 'sync') return audited.process(check);
  if (stage === 'concurrent') {
    const later = async (item) => (await new Promise(setImmediate), check(item));
    return audited.process(later, { concurrency: 3 });
  }
  if (stage === 'chunk') {
    const orBad = (item) => {
      try {
        return check(item);
      } catch (error) {
        if (error instanceof RecordError) return new BadRecord(error);
        throw error;
      }
    };
    return audited.processChunk((items) => items.map(orBad));
  }
  // Only the last of an item's parts is bad, and the others must go with it.
  const partsOf = (item) => Array.from({ length: item.parts }, (_, part) => ({ amount: item.amount + part }));
  return audited
    .process(check)
    .flatMap((item) => partsOf(item).map((part, at) => (at === item.parts - 1 ? { ...item, ...part } : part)));
}

/** A table, something like a file, and where the case has one, a target that takes nothing back. */
function writer(run, { files, delivered, delivers }, tick) {
  const file = (files[run.stepName] ??= []);
  const table = async (items) => {
    await insert(
      run,
      items.map(({ amount, breaks }) => (breaks ? null : amount)),
    );
    tick();
  };
  const appender = {
    open: (length = 0) => void (file.length = length),
    write(items, { transaction }) {
      const { length } = file;
      transaction.onRollback(() => void (file.length = length));
      file.push(...items.map(({ amount }) => amount));
    },
    flush: tick,
    checkpoint: () => file.length,
    finish: tick,
  };
  const endpoint = {
    deliver(items, { position }) {
      for (const [index, { amount }] of items.entries()) {
        delivered.push([`${run.stepName} ${JSON.stringify(position(index))}`, amount]);
      }
      tick();
      return items.flatMap(({ refused }, index) => (refused ? { index, error: new InvalidRecordError('bad') } : []));
    },
  };
  return delivers ? writeToAll(appender, table, endpoint) : writeToAll(appender, table);
}
