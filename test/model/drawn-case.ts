import fc from 'fast-check';
import { BATCH_SIZE, SHAPES } from './drawn-job.js';

const drawnRecord = fc.record({
  fate: fc.constantFrom(...Array(7).fill('good'), 'filter', 'read', 'process', 'write', 'deliver', 'deliver'),
  beginsGroup: fc.boolean(),
  parts: fc.constantFrom(1, 2, 3, 0),
  /** The unique key of the first part. Each further part takes the next number. */
  code: fc.oneof(fc.integer({ min: 0, max: 4 }), fc.integer({ min: 5, max: 200 })),
});

export const drawnCase = fc.record({
  shape: fc.constantFrom(...SHAPES),
  source: fc.constantFrom('reader', 'in turn', 'no checkpoint', 'flagged table'),
  delivers: fc.boolean(),
  /** The databases with a table that has a unique key, in the order of their writers. */
  keyedTargets: fc.shuffledSubarray(['repository', 'second', 'third']),
  records: fc.array(drawnRecord, { maxLength: 30, size: 'max' }),
  /** Each attempt at the step takes the next size. */
  chunkSizes: fc.array(fc.integer({ min: 1, max: 9 }), { minLength: 1, maxLength: 3 }),
  /** How far the skip limit is from the skips that the input needs. */
  slack: fc.constantFrom(0, 0, 5, -1),
  rounds: fc.integer({ min: 1, max: 3 }),
  isChild: fc.boolean(),
  /** The ways to go on after a failure or a stop, which take turns. */
  resumptions: fc.array(fc.constantFrom('restart', 'relaunch', 'new parent'), { minLength: 1, maxLength: 3 }),
  /** What is tried before each of those, and must change nothing. */
  intrusion: fc.constantFrom('none', 'other caller', 'other file'),
  /** Each strikes this many points after the one before. */
  mishaps: fc.array(
    fc.tuple(fc.integer({ min: 1, max: 24 }), fc.constantFrom('crash', 'crash', 'stop', 'flaky', 'fail', 'outage')),
    { maxLength: 6, size: 'max' },
  ),
});

/** The records of each partition. */
export function inputsOf({ records, shape }) {
  let key = 0;
  const all = records.map((record, index) => {
    key += Number(record.beginsGroup);
    return { ...record, key, line: index + 1, value: 100 * (index + 1) };
  });
  return shape.partitioned ? [all.slice(0, all.length >> 1), all.slice(all.length >> 1)] : [all];
}

/** What a partition must come to, worked out with no chunks, transactions or checkpoints. */
export function plainLoop(records, { shape: { gathering, stage }, delivers, keyedTargets }) {
  const result = { written: [], offered: [], flagged: [], audited: [], rejects: [], skips: 0, filtered: 0 };
  const reject = (members, phase) => {
    result.skips++;
    result.rejects.push(...members.map(({ line }) => ({ line, phase })));
  };
  const units = [];
  for (const record of records) {
    const last = units.at(-1);
    const joins = gathering === 'group' ? last?.[0].key === record.key : last?.length < BATCH_SIZE;
    if (record.fate === 'read') reject([record], 'read');
    else if (gathering !== 'none' && joins) last.push(record);
    else units.push([record]);
  }

  const takenCodes = [];
  for (const unit of units) {
    const has = (fate) => unit.some((record) => record.fate === fate);
    const partsOfUnit = stage === 'flatMap' ? unit[0].parts : 1;
    const parts = unit[0].fate === 'filter' ? 0 : partsOfUnit;
    const amount = unit.reduce((sum, { value }) => sum + value + 10, 0);
    const amounts = Array.from({ length: parts }, (_, part) => amount + part);
    const codes = amounts.map((_, part) => unit[0].code + part);
    const isRepeat = keyedTargets.length > 0 && codes.some((code) => takenCodes.includes(code));
    if (has('process')) {
      reject(unit, 'process');
    } else if (parts === 0) {
      result.filtered += unit.length;
      result.audited.push(unit[0].line);
    } else if (has('write') || isRepeat) {
      reject(unit, 'write');
    } else if (delivers && has('deliver')) {
      result.offered.push(...amounts);
      reject(unit, 'write');
    } else {
      result.offered.push(...amounts);
      result.written.push(...amounts);
      result.flagged.push(...unit.map(({ line }) => line));
      result.audited.push(unit[0].line);
      takenCodes.push(...codes);
    }
  }
  return result;
}
