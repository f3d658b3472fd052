import { IsInt } from 'class-validator';
import { BadRecord, InvalidRecordError, job, mapWriter, readInTurn, RecordError, writeToAll } from '../../src/index.js';
import { sqlTasklet, statementWriter, tableReader, tableWriter } from '../../src/sql.js';
import { insert } from './harness.js';

export class Flaky extends Error {}

export const BATCH_SIZE = 3;

export const SHAPES = ['none', 'group', 'batch'].flatMap((gathering) =>
  ['sync', 'concurrent', 'flatMap', 'chunk'].flatMap((stage) =>
    [false, true].flatMap((transactional) =>
      [false, true].map((partitioned) => ({ gathering, stage, transactional, partitioned })),
    ),
  ),
);

/** The tables that each of the three databases has. `trial` keeps the cases apart. */
export const TABLES = [
  'CREATE TABLE keyed (trial integer, step varchar(20), code integer, amount integer, PRIMARY KEY (trial, step, code))',
  'CREATE TABLE todo (trial integer, line integer, share integer, done integer, PRIMARY KEY (trial, line))',
  'CREATE TABLE effect (trial integer, amount integer)',
];

export const nameOf = ({ gathering, stage, transactional, partitioned }) =>
  [gathering, stage, transactional, partitioned].join('-');

export const parentNameOf = (shape) => `parent-${nameOf(shape)}`;

class Parameters {
  @IsInt() trial: number;
  @IsInt() parent: number = 0;
}

const OPTIONS = { parameters: Parameters, files: { file: 'one' } };

/**
 * A job of one shape, and a parent that runs it. `trial()` gives the input and the limits of the case in hand, and
 * `tick`, which is called at every point where something may go wrong.
 */
export function drawnJobs(shape, trial) {
  const tick = () => trial().tick();
  const mark = (step) => step.tasklet((run) => insert(run, [1]).then(tick));
  const child = job(nameOf(shape), { ...OPTIONS, identifying: ['trial'] })
    .step('load', (start) => {
      const divided = shape.partitioned ? start.partition([0, 1], { concurrency: 2 }) : start;
      let reading = divided.read(({ partition = 0 }) => source(trial(), partition, tick));
      if (shape.gathering === 'group') reading = reading.groupBy(({ key }) => key);
      if (shape.gathering === 'batch') reading = reading.batch(BATCH_SIZE);
      const step = processing(reading, shape, tick)
        .write((run) => writer(run, trial(), tick))
        .chunk({ size: () => trial().nextChunkSize() })
        .skip({ on: [RecordError], limit: () => trial().skipLimit })
        .retry({ on: [Flaky], limit: 100 })
        .listener({ beforeStep: tick, afterChunk: tick, afterStep: tick });
      return shape.transactional ? step.processorTransactional() : step;
    })
    .step('close', (step) => step.tasklet((run) => round(run, trial(), tick)).retry({ on: [Flaky], limit: 100 }));
  const parent = job(parentNameOf(shape), { ...OPTIONS, identifying: ['trial', 'parent'] })
    .step('before', mark)
    .step('run', (step) =>
      step.job(nameOf(shape), ({ parameters }) => ({ ...parameters })).listener({ beforeStep: tick, afterStep: tick }),
    )
    .step('after', mark);
  return [child, parent];
}

/** Writes the round's number once to the repository's database, and twice to the second. */
async function round(run, { id, rounds }, tick) {
  const amount = (run.stepContext.round ?? 0) + 1;
  run.stepContext.round = amount;
  const parameters = () => ({ id, amount });
  const effect = sqlTasklet('INSERT INTO effect VALUES (:id, :amount)', { dataSource: 'second', parameters });
  await effect(run).then(tick);
  await insert(run, [amount]);
  await effect(run).then(tick);
  return amount < rounds ? 'continue' : undefined;
}

function source({ id, inputs, source: kind }, partition, tick) {
  const records = inputs[partition];
  const entry = (record) => (record.fate === 'read' ? new BadRecord(new InvalidRecordError('bad')) : { ...record });
  const reader = (part) => {
    let position = 0;
    return {
      readAhead: true,
      open: (state = 0) => void (position = state),
      checkpoint: () => position,
      read(limit) {
        const taken = part.slice(position, position + limit);
        position += taken.length;
        tick();
        return { items: taken.map(entry), origin: (index) => ({ line: taken[index].line }) };
      },
    };
  };
  if (kind === 'reader') return reader(records);
  if (kind === 'in turn') return readInTurn(reader(records.slice(0, 4)), [], reader(records.slice(4)));
  if (kind === 'no checkpoint') return { ...reader(records), checkpoint: undefined };

  const where = 'trial = :id AND share = :partition AND done = 0';
  const table = tableReader('todo', { dataSource: 'second', where, parameters: { id, partition } });
  return {
    ...table,
    async read(limit, budget) {
      const { items: rows, key } = await table.read(limit, budget);
      tick();
      const items = rows.map((row) => entry(records.find(({ line }) => line === row.line)));
      return { items, key, origin: (index) => ({ line: rows[index].line }) };
    },
  };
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
    const { parts, code } = members[0];
    const lines = members.map(({ line }) => line);
    return { amount, parts, code, lines, breaks: has('write'), refused: has('deliver') };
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
  const partsOf = (item) =>
    Array.from({ length: item.parts }, (_, part) => ({ amount: item.amount + part, code: item.code + part }));
  return audited
    .process(check)
    .flatMap((item) => partsOf(item).map((part, at) => (at === item.parts - 1 ? { ...item, ...part } : part)));
}

/** A table, something like a file, and those of the case: keyed tables, flags, and a target that takes nothing back. */
function writer(run, { id, files, delivered, delivers, keyedTargets, source }, tick) {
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
  const keyed = keyedTargets.map((name) =>
    mapWriter(
      ({ code, amount }) => [{ trial: id, step: run.stepName, code, amount }],
      tableWriter('keyed', { dataSource: name === 'repository' ? undefined : name }),
    ),
  );
  const flags = mapWriter(
    ({ lines = [] }) => lines.map((line) => ({ id, line })),
    statementWriter('UPDATE todo SET done = done + 1 WHERE trial = :id AND line = :line', { dataSource: 'second' }),
  );
  const [firstKeyed, laterKeyed] = [keyed.slice(0, 1), keyed.slice(1)];
  const extras = [...(source === 'flagged table' ? [flags] : []), ...(delivers ? [endpoint] : [])];
  // The appender's flush is a point between the commits of two databases.
  return writeToAll(...firstKeyed, appender, table, ...laterKeyed, ...extras);
}
