import { AsyncResource } from 'node:async_hooks';
import fc from 'fast-check';
import { expect, onTestFinished, test, vi } from 'vitest';
import { Interruption } from '../../src/core/interruption.js';
import { Databases } from '../../src/database/databases.js';
import { TransientError } from '../../src/index.js';
import { LeasedStore } from '../../src/repository/leased-store.js';
import { describeEachDatabase, query } from '../support/databases.js';
import { drawnCase, inputsOf, plainLoop } from './drawn-case.js';
import { drawnJobs, Flaky, nameOf, parentNameOf, SHAPES, TABLES } from './drawn-job.js';
import { start, upTo } from './harness.js';

/** For a longer search: PROPERTY_RUNS=5000 PROPERTY_SEED=2. PROPERTY_SHRINK=1 looks for the smallest case that fails. */
const runs = Number(process.env.PROPERTY_RUNS ?? 36);
const seed = Number(process.env.PROPERTY_SEED ?? 1);

const OWNER = { name: 'ann', role: 'user' };
const STRANGER = { name: 'bob', role: 'user' };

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

/** Launches one case, and keeps what is known of it. */
class Trial {
  files = {};
  delivered = [];
  stops = [];
  attempts = 0;
  parents = 0;
  isIntruding = false;

  constructor(app, id, drawn, struck) {
    Object.assign(this, drawn, { app, id, inputs: inputsOf(drawn) });
    this.expected = this.inputs.map((records) => plainLoop(records, drawn));
    this.neededSkips = Math.max(...this.expected.map(({ skips }) => skips));
    this.skipLimit = Math.max(this.neededSkips + drawn.slack, 0);
    const stop = AsyncResource.bind(() => this.stops.push(this.stopOldest()));
    const tick = mishapsOf(drawn.mishaps, stop, struck);
    this.tick = (atCommit?) => (this.isIntruding ? undefined : tick(atCommit));
  }

  nextChunkSize() {
    return this.chunkSizes[this.attempts++ % this.chunkSizes.length];
  }

  /** The oldest is the parent, if there is one. */
  async stopOldest() {
    const { items } = await this.app.operator.list({ status: ['STARTING', 'STARTED', 'STOPPING'] });
    if (items.length > 0) await this.app.operator.stop(items.at(-1).id).catch(() => {});
  }

  launch({ caller = OWNER, content = 'input', parent = this.parents } = {}) {
    const name = this.isChild ? parentNameOf(this.shape) : nameOf(this.shape);
    const files = { file: { name: 'input.txt', content } };
    return this.app.run(name, { caller, files, parameters: { trial: this.id, parent } });
  }

  /** The executions of the job that loads the records, newest first. */
  async loads() {
    const { items } = await this.app.operator.list({ job: nameOf(this.shape), limit: 30 });
    return items.filter(({ parameters }) => parameters.trial === this.id);
  }

  async intrude(execution, canResumeLoad) {
    if (this.intrusion === 'none') return;
    const isStranger = this.intrusion === 'other caller';
    const change = isStranger ? { caller: STRANGER } : { content: 'corrected' };
    const refusal = isStranger ? 'Someone else has launched' : 'began with other files';
    this.isIntruding = true;
    await expect(this.launch(change)).rejects.toThrow(refusal);
    if (isStranger) await expect(this.app.operator.restart(execution.id, change)).rejects.toThrow('No execution');
    if (this.isChild && canResumeLoad) {
      const intruder = await this.launch({ ...change, parent: -1 });
      expect(intruder.exitDescription).toContain(refusal);
    }
    this.isIntruding = false;
  }

  async resume(execution, turn) {
    const [load] = await this.loads();
    const canResumeLoad = load?.status === 'FAILED' || load?.status === 'STOPPED';
    await this.intrude(execution, canResumeLoad);
    const way = this.resumptions[turn % this.resumptions.length];
    if (way === 'restart') return this.app.restart(execution.id);
    if (way === 'new parent' && canResumeLoad) this.parents++;
    return this.launch();
  }

  async runToCompletion() {
    let execution = await this.launch();
    for (let turn = 0; execution.status !== 'COMPLETED'; turn++) {
      await Promise.all(this.stops);
      const { exitDescription, status } = execution;
      // A parent that is stopped while it is queued ends before its child does.
      for (const { id } of (await this.loads()).slice(0, 1)) {
        const load = status === 'STOPPED' ? await this.app.operator.wait(id) : await this.app.operator.get(id);
        const { records, written, filtered, rejected } = load.totals;
        expect(records).toBe(written + filtered + rejected);
        expect((await this.app.rejects(load)).filter(({ uncommitted }) => !uncommitted)).toHaveLength(rejected);
      }
      expect(turn, exitDescription).toBeLessThanOrEqual(this.mishaps.length + 1);
      if (exitDescription.includes('skip limit')) expect(this.skipLimit++).toBe(this.neededSkips - 1);
      else if (status === 'FAILED') expect(exitDescription).toContain('a mishap');
      execution = await this.resume(execution, turn);
    }
    await Promise.all(this.stops);
    return execution;
  }
}

const ascending = (numbers) => [...numbers].sort((a, b) => a - b);
const byLine = (rejects) => rejects.map(({ line, phase }) => ({ line, phase })).sort((a, b) => a.line - b.line);

/** Compares the targets with what the plain loop gives. */
async function checkTargets(trial, load, sql) {
  const { app, id, shape, expected } = trial;
  const column = async (database, text) => (await sql(database, text)).flatMap(Object.values);
  for (const [index, { written, audited }] of expected.entries()) {
    const step = shape.partitioned ? `load:${index}` : 'load';
    expect(await app.written(load, step)).toEqual(written);
    expect(trial.files[step]).toEqual(written);
    expect(await app.written(load, `${step} audit`)).toEqual(shape.transactional ? audited : []);
    for (const database of trial.keyedTargets) {
      const amounts = await column(database, `SELECT amount FROM keyed WHERE trial = ${id} AND step = '${step}'`);
      expect(ascending(amounts), database).toEqual(ascending(written));
    }
  }
  if (trial.source === 'flagged table') {
    const flags = await sql('second', `SELECT line, done FROM todo WHERE trial = ${id} AND done > 0 ORDER BY line`);
    expect(flags).toEqual(expected.flatMap(({ flagged }) => flagged).map((line) => ({ line, done: 1 })));
  }

  // Delivery is at least once, under positions that stay the same.
  const byPosition = new Map(trial.delivered);
  expect(trial.delivered.filter(([position, amount]) => byPosition.get(position) !== amount)).toEqual([]);
  const offered = trial.delivers ? expected.flatMap((each) => each.offered) : [];
  expect(ascending(byPosition.values())).toEqual(ascending(offered));

  const rounds = upTo(trial.rounds);
  expect(await app.written(load, 'close')).toEqual(rounds);
  const effects = await column('second', `SELECT amount FROM effect WHERE trial = ${id}`);
  expect(ascending(effects)).toEqual(ascending([...rounds, ...rounds]));
}

/** Compares the repository's account of the case with what the plain loop gives. */
async function checkAccounts(trial, execution, loads) {
  const { app, expected } = trial;
  const [load] = loads;
  expect(trial.skipLimit).toBeGreaterThanOrEqual(trial.neededSkips);
  const wroteNothing = load.totals.records > 0 && load.totals.written === 0;
  const warnings = wroteNothing ? [expect.stringContaining('Nothing was written')] : [];
  expect(load).toMatchObject({ status: 'COMPLETED', warnings });
  for (const each of loads) {
    expect(each).toMatchObject({ instanceId: load.instanceId, launchedBy: OWNER.name, uploads: execution.uploads });
  }
  if (trial.isChild) expect(await app.written(execution)).toEqual([1, 1]);

  const rejects = byLine(expected.flatMap((each) => each.rejects));
  expect(byLine(await app.rejects(load))).toEqual(rejects);
  const [records, rejected] = [trial.records.length, rejects.length];
  const filtered = expected.reduce((sum, each) => sum + each.filtered, 0);
  expect(load.totals).toEqual({ records, written: records - filtered - rejected, filtered, rejected });
}

describeEachDatabase('a job with drawn input, faults, stops and crashes', (databases) => {
  test('writes and rejects what a plain loop does', { timeout: 120_000 + 5000 * runs }, async () => {
    let trial;
    const [databaseUrl, second, third] = [await databases.create(), await databases.create(), await databases.create()];
    for (const url of [databaseUrl, second, third]) await query(url, ...TABLES);
    const jobs = SHAPES.flatMap((shape) => drawnJobs(shape, () => trial));
    // Some crashes leave a lease to run out.
    const app = await start(jobs, { databaseUrl, dataSources: { second, third }, leaseSeconds: 5 });
    const struck = new Set();
    const sql = async (name, text) => {
      const { dataSource } = await app.module.get(Databases).get(name === 'repository' ? undefined : name);
      return dataSource.query(text);
    };

    // Every commit of the engine is a point too: just before it, and just after.
    const { commit } = LeasedStore.prototype;
    const spy = vi.spyOn(LeasedStore.prototype, 'commit').mockImplementation(async function (work) {
      await commit.call(this, (transaction) => work(transaction).then((changes) => (trial.tick(true), changes)));
      trial.tick(true);
    });
    onTestFinished(() => spy.mockRestore());

    async function check(drawn) {
      trial = new Trial(app, (trial?.id ?? 0) + 1, drawn, struck);
      const todo = trial.inputs.flatMap((part, share) => part.map(({ line }) => `(${trial.id}, ${line}, ${share}, 0)`));
      if (drawn.source === 'flagged table' && todo.length > 0) await sql('second', `INSERT INTO todo VALUES ${todo}`);
      const execution = await trial.runToCompletion();
      const loads = await trial.loads();
      await checkTargets(trial, loads[0], sql);
      await checkAccounts(trial, execution, loads);
    }

    const numRuns = databases.kind === 'sqlite' ? runs : Math.ceil(runs / 6);
    const settings = { seed: seed + databases.kind.length, numRuns, endOnFailure: !process.env.PROPERTY_SHRINK };
    await fc.assert(fc.asyncProperty(drawnCase, check), settings);
    const kinds = databases.kind === 'sqlite' ? ['crash', 'fail', 'flaky', 'outage', 'stop'] : ['crash'];
    expect([...struck]).toEqual(expect.arrayContaining(kinds));
  });
});
