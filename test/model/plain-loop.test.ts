import { AsyncResource } from 'node:async_hooks';
import fc from 'fast-check';
import { expect, onTestFinished, test, vi } from 'vitest';
import { Interruption } from '../../src/core/interruption.js';
import { TransientError } from '../../src/index.js';
import { LeasedStore } from '../../src/repository/leased-store.js';
import { describeEachDatabase } from '../support/databases.js';
import { BATCH_SIZE, drawnJob, Flaky, GATHERINGS, nameOf, STAGES } from './drawn-job.js';
import { start } from './harness.js';

/** For a longer search: PROPERTY_RUNS=5000 PROPERTY_SEED=2 */
const runs = Number(process.env.PROPERTY_RUNS ?? 120);
const seed = Number(process.env.PROPERTY_SEED ?? 1);

const SHAPES = GATHERINGS.flatMap((gathering) =>
  STAGES.flatMap((stage) =>
    [false, true].flatMap((transactional) =>
      [false, true].map((partitioned) => ({ gathering, stage, transactional, partitioned })),
    ),
  ),
);

const drawnRecord = fc.record({
  fate: fc.constantFrom(...Array(7).fill('good'), 'filter', 'read', 'process', 'write', 'deliver'),
  beginsGroup: fc.boolean(),
  parts: fc.constantFrom(1, 2, 3, 0),
});

const drawnCase = fc.record({
  shape: fc.constantFrom(...SHAPES),
  source: fc.constantFrom('reader', 'in turn', 'no checkpoint'),
  delivers: fc.boolean(),
  records: fc.array(drawnRecord, { maxLength: 30, size: 'max' }),
  chunkSize: fc.integer({ min: 1, max: 9 }),
  /** How far the skip limit is from the skips that the input needs. */
  slack: fc.constantFrom(0, 0, 5, -1),
  /** Each strikes this many points after the one before. */
  mishaps: fc.array(
    fc.tuple(fc.integer({ min: 1, max: 20 }), fc.constantFrom('crash', 'crash', 'stop', 'flaky', 'fail', 'outage')),
    { maxLength: 5 },
  ),
});

/** What the job must come to, worked out with no chunks, transactions or checkpoints. */
function plainLoop(records, { gathering, stage }, delivers) {
  const result = { written: [], audited: [], rejects: [], skips: 0, filtered: 0 };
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
  for (const unit of units) {
    const has = (fate) => unit.some((record) => record.fate === fate);
    const parts = unit[0].fate === 'filter' ? 0 : stage === 'flatMap' ? unit[0].parts : 1;
    if (has('process')) reject(unit, 'process');
    else if (parts > 0 && (has('write') || (delivers && has('deliver')))) reject(unit, 'write');
    else {
      const amount = unit.reduce((sum, { value }) => sum + value + 10, 0);
      for (let part = 0; part < parts; part++) result.written.push(amount + part);
      if (parts === 0) result.filtered += unit.length;
      result.audited.push(unit[0].line);
    }
  }
  return result;
}

function inputsOf({ records, shape }) {
  let key = 0;
  const all = records.map((record, index) => {
    key += Number(record.beginsGroup);
    return { ...record, key, line: index + 1, value: 100 * (index + 1) };
  });
  return shape.partitioned ? [all.slice(0, all.length >> 1), all.slice(all.length >> 1)] : [all];
}

/** A crash is an error that makes the owner drop the run and record nothing; the next owner knows only the database. */
function mishapsOf(drawn, stop, struck) {
  const left = drawn.map(([after, kind]) => ({ after, kind }));
  let outages = 0;
  return (atCommit = false) => {
    if (left.length === 0 || --left[0].after > 0) return;
    const next = left.shift().kind;
    // The pauses after outages grow to seconds, so a case has one at most.
    const kind = (atCommit && next !== 'stop') || (next === 'outage' && outages++ > 0) ? 'crash' : next;
    struck.add(kind);
    if (kind === 'stop') return void stop();
    if (kind === 'crash') throw new Interruption('shutdown');
    throw new { flaky: Flaky, fail: Error, outage: TransientError }[kind]('a mishap');
  };
}

describeEachDatabase('a job with drawn input, faults, stops and crashes', (databases) => {
  test('writes and rejects what a plain loop does', { timeout: 120_000 + 1000 * runs }, async () => {
    let trial;
    const jobs = SHAPES.map((shape) => drawnJob(shape, () => trial));
    const app = await start(jobs, { databaseUrl: await databases.create() });
    const struck = new Set();

    // Every commit of the engine is a point too: just before it, and just after.
    const { commit } = LeasedStore.prototype;
    const spy = vi.spyOn(LeasedStore.prototype, 'commit').mockImplementation(async function (work) {
      await commit.call(this, (transaction) => work(transaction).then((changes) => (trial.tick(true), changes)));
      trial.tick(true);
    });
    onTestFinished(() => spy.mockRestore());

    async function check(drawn) {
      const { shape, delivers, slack } = drawn;
      const inputs = inputsOf(drawn);
      const expected = inputs.map((records) => plainLoop(records, shape, delivers));
      const needed = Math.max(...expected.map(({ skips }) => skips));
      const stops = [];
      const stopAll = async () => {
        for (const { id } of (await app.operator.list({ status: ['STARTED', 'STOPPING'] })).items)
          await app.operator.stop(id).catch(() => {});
      };
      const stop = AsyncResource.bind(() => stops.push(stopAll()));
      const tick = mishapsOf(drawn.mishaps, stop, struck);
      trial = { ...drawn, inputs, tick, skipLimit: Math.max(needed + slack, 0), files: {}, delivered: [] };

      let execution = await app.run(nameOf(shape));
      for (let restarts = 0; execution.status !== 'COMPLETED'; restarts++) {
        const { records, written, filtered, rejected } = execution.totals;
        expect(records).toBe(written + filtered + rejected);
        expect(await app.rejects(execution)).toHaveLength(rejected);
        expect(restarts, execution.exitDescription).toBeLessThanOrEqual(drawn.mishaps.length);
        if (execution.exitDescription.includes('skip limit')) expect(trial.skipLimit++).toBe(needed - 1);
        else if (execution.status === 'FAILED') expect(execution.exitDescription).toContain('a mishap');
        execution = await app.restart(execution.id);
      }
      await Promise.all(stops);

      expect(trial.skipLimit).toBeGreaterThanOrEqual(needed);
      for (const [index, { written, audited }] of expected.entries()) {
        const step = shape.partitioned ? `load:${index}` : 'load';
        expect(await app.written(execution, step)).toEqual(written);
        expect(trial.files[step]).toEqual(written);
        expect(await app.written(execution, `${step} audit`)).toEqual(shape.transactional ? audited : []);
        if (delivers) expect(trial.delivered.map(([, amount]) => amount)).toEqual(expect.arrayContaining(written));
      }
      expect(await app.written(execution, 'close')).toEqual([1]);
      const byPosition = new Map(trial.delivered);
      expect(trial.delivered.filter(([position, amount]) => byPosition.get(position) !== amount)).toEqual([]);

      const byLine = (rejects) => rejects.map(({ line, phase }) => ({ line, phase })).sort((a, b) => a.line - b.line);
      const rejects = byLine(expected.flatMap((each) => each.rejects));
      expect(byLine(await app.rejects(execution))).toEqual(rejects);
      const [records, rejected] = [drawn.records.length, rejects.length];
      const filtered = expected.reduce((sum, each) => sum + each.filtered, 0);
      expect(execution.totals).toEqual({ records, written: records - filtered - rejected, filtered, rejected });
    }

    const numRuns = databases.kind === 'sqlite' ? runs : Math.ceil(runs / 6);
    await fc.assert(fc.asyncProperty(drawnCase, check), { seed: seed + databases.kind.length, numRuns });
    const kinds = databases.kind === 'sqlite' ? ['crash', 'fail', 'flaky', 'outage', 'stop'] : ['crash'];
    expect([...struck]).toEqual(expect.arrayContaining(kinds));
  });
});
