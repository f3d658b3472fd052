import { setTimeout as sleep } from 'node:timers/promises';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { describeEachDatabase, temporaryFolder } from '../support/databases.js';
import { employeesWithFaults } from '../support/employees.js';
import { startProcess, until } from '../support/process.js';

const ROWS = 60_000;
const input = employeesWithFaults(ROWS, 701);

async function expectExactlyOnce(server, id) {
  const execution = await server.execution(id, 100);
  const totals = { records: ROWS, written: input.goodIds.length, filtered: 0, rejected: input.rejects.length };
  expect(execution).toMatchObject({ id, status: 'COMPLETED', totals, steps: [{ writeCount: totals.written }] });
  expect((await server.all(`/executions/${id}/items`)).map((item) => item.id)).toEqual(input.goodIds.toSorted());
  expect(await server.all(`/executions/${id}/rejects`)).toMatchObject(input.rejects);
  expect(await server.all('/executions')).toHaveLength(1);
}

/** Returns once so many records are committed, checking on the way that the totals add up. */
function reach(server, id, records) {
  return until(async () => {
    const { totals, status } = await server.execution(id);
    expect(totals.records).toBe(totals.written + totals.filtered + totals.rejected);
    expect(status).toMatch(/^START/);
    return totals.records >= records;
  });
}

describeEachDatabase('the built server', (databases) => {
  const settings = async () => ({ DATABASE_URL: await databases.create(), DATA_DIR: temporaryFolder() });

  test('finishes one execution through three SIGKILLs, with every row once', async () => {
    const variables = await settings();
    let server = await startProcess(variables);
    const { id } = await server.launch('import-employees', input.csv, { chunkSize: 200 }, { wait: 0 });
    const points = fc.sample(fc.tuple(fc.nat(8000), fc.nat(15)), { seed: databases.kind.length, numRuns: 3 });
    for (const [round, [records, milliseconds]] of points.entries()) {
      await reach(server, id, round * 12_000 + records);
      await sleep(milliseconds);
      expect(await server.kill()).toBe('SIGKILL');
      expect(server.output()).not.toContain('ended as');
      server = await startProcess(variables);
    }
    await expectExactlyOnce(server, id);
    await server.kill();
  });

  test('commits the chunk in hand on SIGTERM, and goes on at the next start without waiting out the lease', async () => {
    const variables = { ...(await settings()), LEASE_SECONDS: '3600' };
    const first = await startProcess(variables);
    const { id } = await first.launch('import-employees', input.csv, { chunkSize: 500 }, { wait: 0 });
    await reach(first, id, 1000);
    expect(await first.kill('SIGTERM')).toBe(0);
    expect(first.output()).not.toContain('ended as');

    const second = await startProcess(variables);
    await expectExactlyOnce(second, id);
    await second.kill();
  });
});
