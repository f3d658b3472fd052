import { setTimeout as sleep } from 'node:timers/promises';
import { IsInt } from 'class-validator';
import { beforeAll, describe, expect, it } from 'vitest';
import { JobSchedules } from '../../src/index.js';
import { tickAfter } from '../../src/launch/schedules/schedule.js';
import { jobProvider, startApp, startJobs } from '../support/app.js';
import { describeEachDatabase, query, sqliteDatabases } from '../support/databases.js';
import { until } from '../support/process.js';
import { clusterOf, gate, taskJob } from './support.js';

class Numbered {
  @IsInt() n: number = 0;
}

const YEARLY = '0 0 1 1 *';
/** A yearly schedule whose last tick is half a year past, whenever the test runs. */
const FAR = `0 0 1 ${((new Date().getUTCMonth() + 6) % 12) + 1} *`;

/** Nodes with one stored schedule, and a way to make it due. */
async function scheduled(databaseUrl, builder, rule, count = 1) {
  const node = clusterOf({ databaseUrl });
  const nodes = await Promise.all(Array.from({ length: count }, () => node([builder])));
  const schedules = nodes[0].module.get(JobSchedules);
  await schedules.put('s', { job: 'task', cron: FAR, ...rule });
  const makeDue = () => query(databaseUrl, 'UPDATE chunkwise_schedule SET next_run_at = 1000');
  const acted = () =>
    until(async () => ((row) => new Date(row.nextRunAt) > new Date() && row)(await schedules.get('s')));
  return {
    ...{ ...nodes[0], schedules, makeDue, acted },
    tick: () => makeDue().then(acted),
    launched: async () => (await nodes[0].operator.list()).items,
    close: () => Promise.all(nodes.map(({ close }) => close())),
  };
}

describeEachDatabase('a schedule', ({ create }) => {
  it('launches each tick once, with four nodes', async () => {
    const cluster = await scheduled(
      await create(),
      taskJob('task', undefined, { parameters: Numbered }),
      { overlap: 'allow', parameters: { n: 7 } },
      4,
    );
    const ids = [];
    for (let tick = 0; tick < 4; tick++) ids.unshift((await cluster.tick()).lastExecutionId);
    await sleep(600);
    expect(await cluster.launched()).toMatchObject(
      ids.map((id) => ({ id, launchedBy: 'schedule:s', parameters: { n: 7 } })),
    );
    await cluster.close();
  });
});

describe.concurrent('the rules of a schedule', () => {
  const start = async (builder, rule) => scheduled(await sqliteDatabases.create(), builder, rule);

  it('drop a tick while the previous launch runs', async () => {
    const { opened, open } = gate();
    const { tick, launched, operator } = await start(taskJob('task', () => opened));
    const { lastExecutionId } = await tick();
    expect(await tick()).toMatchObject({ lastExecutionId, lastProblem: 'Its previous launch had not ended.' });
    open();
    await operator.wait(lastExecutionId);
    expect((await tick()).lastProblem).toBe(null);
    expect(await launched()).toHaveLength(2);
  });

  it.each(['once', 'skip'])('hold a tick back until the previous launch has ended, with missed: %s', async (missed) => {
    const { opened, open } = gate();
    const { tick, makeDue, acted, launched, schedules } = await start(taskJob('task', () => opened));
    await tick();
    await schedules.put('s', { job: 'task', cron: FAR, overlap: 'wait', missed });
    await makeDue();
    await sleep(1100);
    expect(await launched()).toHaveLength(1);
    open();
    await acted();
    expect(await launched()).toHaveLength(2);
  });

  it('launch side by side when that is allowed', async () => {
    const { opened, open } = gate();
    const { tick, launched } = await start(
      taskJob('task', () => opened),
      { overlap: 'allow' },
    );
    await tick().then(tick);
    expect((await launched()).map(({ endedAt }) => endedAt)).toEqual([null, null]);
    open();
  });

  it.each([
    ['once', 1, null],
    ['skip', 0, 'The tick was missed.'],
  ])('make of decades of missed ticks, with %s, %i', async (missed, count, lastProblem) => {
    const { tick, launched } = await start(taskJob('task'), { missed });
    expect(await tick()).toMatchObject({ lastProblem });
    expect(await launched()).toHaveLength(count);
  });

  it('show why a launch was refused, and go on', async () => {
    const { tick, operator } = await start(taskJob('task', undefined, { parameters: Numbered, identifying: ['n'] }));
    await operator.wait((await tick()).lastExecutionId);
    expect((await tick()).lastProblem).toMatch(/has already completed/);
  });
});

describe('daylight saving', () => {
  const ticks = (cron, from, count) => {
    let time = Date.parse(from);
    const next = () => new Date((time = tickAfter({ cron, timeZone: 'Europe/Berlin' }, time))).toJSON().slice(5, 16);
    return Array.from({ length: count }, next);
  };

  it('moves a fixed time that does not exist to the end of the gap', () => {
    expect(ticks('30 2 * * *', '2027-03-27T00:00Z', 3)).toEqual(['03-27T01:30', '03-28T01:00', '03-29T00:30']);
    expect(ticks('30 2,14 * * *', '2027-03-28T00:00Z', 2)).toEqual(['03-28T01:00', '03-28T12:30']);
  });

  it('gives a fixed time that comes twice one tick', () => {
    expect(ticks('30 2 * * *', '2027-10-31T00:00Z', 2)).toEqual(['10-31T00:30', '11-01T01:30']);
    expect(ticks('30 2 * * *', '2027-10-31T01:10Z', 1)).toEqual(['11-01T01:30']);
  });

  it('keeps an interval going through both changes', () => {
    expect(ticks('30 * * * *', '2027-10-31T00:00Z', 3)).toEqual(['10-31T00:30', '10-31T01:30', '10-31T02:30']);
    expect(ticks('30 * * * *', '2027-03-28T00:00Z', 2)).toEqual(['03-28T00:30', '03-28T01:30']);
  });
});

describe('a schedule in code', () => {
  it('launches in the single-process default, with its incrementer', async () => {
    const seen = [];
    const options = { parameters: Numbered, identifying: ['n'], incrementer: (last) => ({ n: (last?.n ?? 0) + 1 }) };
    const schedule = { cron: '* * * * * *', missed: 'skip' };
    const { close } = await startJobs([
      taskJob('task', (run) => void seen.push(run.parameters.n), { ...options, schedule }),
    ]);
    await until(() => seen.length >= 2);
    await close();
    expect(seen.slice(0, 2)).toEqual([1, 2]);
  });

  it('follows the code from start to start, and stays disabled', async () => {
    const node = clusterOf({});
    const after = async (schedule, change?) => {
      const { module, close } = await node([taskJob('task', undefined, { schedule })]);
      await change?.(module.get(JobSchedules));
      return (await module.get(JobSchedules).list().finally(close)).items;
    };
    await after({ cron: YEARLY }, (schedules) => schedules.put('task', { job: 'task', cron: YEARLY, enabled: false }));
    expect(await after([{ cron: '0 0 2 1 *' }, { name: 'more', cron: YEARLY }])).toMatchObject([
      { name: 'more', enabled: true, source: 'code' },
      { name: 'task', cron: '0 0 2 1 *', enabled: false, nextRunAt: null },
    ]);
    expect(await after(undefined)).toEqual([]);
  });

  it('stops the start when it is wrong', async () => {
    const start = startJobs([taskJob('task', undefined, { schedule: { cron: '61 * * * *' } })]);
    await expect(start).rejects.toThrow('The schedule "task" of task is wrong. cron: "61 * * * *"');
  });
});

describe('the schedule routes', () => {
  let http;
  const send = (method, path, secret = 'a') => http[method](`/schedules${path}`).auth(secret, { type: 'bearer' });
  beforeAll(async () => {
    const jobs = [
      taskJob('task', undefined, { parameters: Numbered }),
      taskJob('coded', undefined, { schedule: { cron: YEARLY } }),
    ];
    const module = { module: class Jobs {}, providers: jobs.map(jobProvider) };
    ({ http } = await startApp({ API_KEYS: 'root:admin:a,ann:user:u' }, [module]));
  });

  it('store, page, change and delete without a restart', async () => {
    const { body } = await send('put', '/nightly')
      .send({ job: 'task', cron: YEARLY, timeZone: 'Asia/Tokyo' })
      .expect(200);
    expect(body).toMatchObject({ name: 'nightly', source: 'api', enabled: true, overlap: 'skip', missed: 'once' });
    expect(body.nextRunAt).toMatch(/-12-31T15:00:00.000Z$/);
    const first = (await send('get', '?limit=1')).body;
    expect(first.items).toMatchObject([{ name: 'coded', source: 'code' }]);
    expect((await send('get', `?cursor=${first.next}`)).body).toEqual({ items: [body], next: null });

    await send('put', '/nightly')
      .send({ ...body, cron: '* * * * * *' })
      .expect(200);
    await until(async () => (await send('get', '/nightly')).body.lastExecutionId);
    await send('delete', '/nightly').expect(204);
    await send('get', '/nightly').expect(404);
    await send('delete', '/nightly').expect(404);
  });

  it('are for admins', async () => {
    for (const [method, path] of [
      ['get', ''],
      ['get', '/coded'],
      ['put', '/x'],
      ['delete', '/coded'],
    ]) {
      await send(method, path, 'u').expect(403);
    }
  });

  it('only switch what the code declares', async () => {
    const { body } = await send('get', '/coded');
    await send('put', '/coded')
      .send({ ...body, cron: '* * * * *' })
      .expect(409);
    await send('delete', '/coded').expect(409);
    expect((await send('put', '/coded').send({ ...body, enabled: false })).body).toMatchObject({
      source: 'code',
      nextRunAt: null,
    });
  });

  it.each([
    [{ job: 'other' }, 'job must be one of'],
    [{ job: 'import-employees' }, 'needs an uploaded file'],
    [{ cron: undefined }, 'cron must be'],
    [{ cron: '2030-01-01T00:00:00' }, 'cron must be'],
    [{ cron: 'daily' }, 'is no pattern'],
    [{ cron: '0 0 30 2 *' }, 'never comes'],
    [{ timeZone: 'Mars/Olympus' }, 'no IANA time zone'],
    [{ timeZone: null }, 'no IANA time zone'],
    [{ timezone: 'UTC' }, 'no field "timezone"'],
    [{ parameters: { n: 'x' } }, 'must be an integer'],
    [{ parameters: [] }, 'parameters must be an object'],
    [{ overlap: 'queue' }, 'overlap must be'],
    [{ missed: 'all' }, 'missed must be'],
    [{ enabled: 'no' }, 'enabled must be'],
  ])('refuse %j', async (change, detail) => {
    const { body } = await send('put', '/bad')
      .send({ job: 'task', cron: YEARLY, ...change })
      .expect(400);
    expect(body.detail).toContain(detail);
    await send('get', '/bad').expect(404);
  });
});
