import { once } from 'node:events';
import { Logger } from '@nestjs/common';
import { expect, it, onTestFinished, vi } from 'vitest';
import { Database } from '../../src/database/database.js';
import { job } from '../../src/index.js';
import { RunEvents } from '../../src/launch/run-events.js';
import { Housekeeper } from '../../src/launch/retention/housekeeper.js';
import { fail, gate, insert, start, toTable } from '../model/harness.js';
import { query, temporaryFolder } from '../support/databases.js';

const load = (process, skip = { on: [Error], limit: 0 }) =>
  job('load').step('load', (step) =>
    step
      .read(() => [1, 2, 3])
      .process(process)
      .write(toTable)
      .skip(skip),
  );

/** Calls a service that has an error of its own for a cancelled call, as axios has. */
const cancellable = (hold) => async (item, run) => {
  if (item !== 2) return item;
  void hold.pass();
  await once(run.signal, 'abort');
  throw new Error('canceled');
};

it("commits the chunk in hand before the host's providers are destroyed", async () => {
  const [hold, events] = [gate(), []];
  const service = { onModuleDestroy: () => void (events.push('destroyed'), hold.open()) };
  const slow = load((item) => hold.pass().then(() => item)).listener({ afterChunk: () => events.push('committed') });
  const app = await start(slow, {}, { providers: [{ provide: 'service', useValue: service }] });
  app.module.get(RunEvents).shutdown.addEventListener('abort', hold.open);
  await app.launcher.launch('load');
  await hold.reached;
  await app.close();
  expect(events).toEqual(['committed', 'destroyed']);
});

it.each([
  ['fails no step', { on: [], limit: 0 }],
  ['rejects no record', { on: [Error], limit: 10 }],
])('%s for a call that the shutdown cancels', async (_, skip) => {
  const [hold, dataDir] = [gate(), temporaryFolder()];
  const first = await start(load(cancellable(hold), skip), { dataDir });
  const { id } = await first.launcher.launch('load');
  await hold.reached;
  await first.close();

  const second = await start(
    load((item) => item),
    { dataDir },
  );
  const execution = await second.operator.wait(id);
  expect([execution.status, await second.written(execution)]).toEqual(['COMPLETED', [1, 2, 3]]);
});

it('rejects no record for a call that a stop cancels', async () => {
  const hold = gate();
  const app = await start(load(cancellable(hold), { on: [Error], limit: 10 }));
  const { id } = await app.launcher.launch('load');
  await hold.reached;
  await app.operator.stop(id);
  expect(await app.operator.wait(id)).toMatchObject({ status: 'STOPPED', totals: { records: 0 } });
});

it("ends in its time although a run ignores the signal and holds SQLite's write lock", async () => {
  const hold = gate();
  let signal;
  const deaf = job('deaf').step('hold', (step) =>
    step.tasklet(async (run) => {
      ({ signal } = run);
      await insert(run, [1]);
      await hold.pass();
    }),
  );
  const app = await start(deaf, { shutdownSeconds: 0.05 });
  const { sweeping } = app.module.get(Housekeeper);
  await sweeping.rounds;
  await app.launcher.launch('deaf');
  await hold.reached;
  // Its next round writes, and so waits behind the run.
  sweeping.wake();
  await app.close();
  expect(signal.aborted).toBe(true);
});

it('logs no failed step in an owner that has lost the run without knowing it', async () => {
  const errors = vi.spyOn(Logger.prototype, 'error');
  onTestFinished(() => errors.mockRestore());
  const hold = gate();
  const app = await start(load(() => hold.pass().then(() => fail(new TypeError('the work file is gone')))));
  await app.launcher.launch('load');
  await hold.reached;
  await app.module.get(Database).dataSource.query('UPDATE chunkwise_work SET fence = fence + 1');
  hold.open();
  await once(app.module.get(RunEvents), 'slotFreed');
  expect(errors).not.toHaveBeenCalled();
});

it('fails no run for outlasting one shutdown after another', async () => {
  const dataDir = temporaryFolder();
  let id;
  for (let deploy = 0; deploy < 2; deploy++) {
    const hold = gate();
    const app = await start(load(hold.pass), { dataDir, shutdownSeconds: 0.05 });
    id ??= (await app.launcher.launch('load')).id;
    await hold.reached;
    await app.close();
    // The first time, three more owners are taken to have died. Only then does the lease run out.
    const deaths = deploy === 0 ? 3 : 0;
    const expire = `UPDATE chunkwise_work SET lease_until = 1, takeovers = takeovers + ${deaths}`;
    await query(`sqlite:${dataDir}/chunkwise.db`, expire);
  }
  const last = await start(
    load((item) => item),
    { dataDir },
  );
  const execution = await last.operator.wait(id);
  expect([execution.status, await last.written(execution)]).toEqual(['COMPLETED', [1, 2, 3]]);
});
