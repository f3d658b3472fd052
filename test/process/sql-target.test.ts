import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { completed, range } from '../sql/support.js';
import { describeEachDatabase, query, temporaryFolder } from '../support/databases.js';
import { startProcess, until } from '../support/process.js';

const APP = fileURLToPath(new URL('sql-target-app.js', import.meta.url));
const GOOD = range(100, 0).filter((id) => id % 10 !== 9);

describeEachDatabase('A target in another database', ({ kind, create }) => {
  async function interrupted(SIGNAL, MOMENT) {
    const url = await create();
    await query(url, 'CREATE TABLE log (id integer)', 'CREATE TABLE coded (id integer, code integer UNIQUE)');
    const shared = { DATA_DIR: temporaryFolder(), DATA_SOURCES: `other=${url}` };
    const first = await startProcess({ ...shared, SIGNAL, MOMENT, CHUNK_SIZE: '25' }, APP);
    const { id } = await first.launch('copy', undefined, {}, { wait: 0 });
    await until(() => first.output().includes(`${SIGNAL} now`), 'the signal');
    const ids = async (table) => (await query(url, `SELECT id FROM ${table} ORDER BY id`)).map((row) => row.id);
    const rowsAtSignal = (await ids('log')).length;

    const second = await startProcess({ ...shared, CHUNK_SIZE: '7' }, APP);
    async function check() {
      const execution = completed(await second.execution(id, 100));
      expect(execution.totals).toEqual({ records: 100, written: 90, filtered: 0, rejected: 10 });
      const rejects = await second.all(`/executions/${id}/rejects`);
      expect(rejects.map(({ errors }) => errors)).toEqual(
        range(10).map((tens) => [
          { field: 'code', message: `${tens * 10 - 2} is repeated: coded already has a row with it` },
        ]),
      );
      expect([await ids('log'), await ids('coded')]).toEqual([GOOD, GOOD]);
    }
    return { first, second, check, rowsAtSignal };
  }

  test('has each row once after SIGKILL between its commit and the checkpoint', async () => {
    const { second, check, rowsAtSignal } = await interrupted('SIGKILL', 'committed');
    expect(rowsAtSignal).toBe(45);
    await check();
    await second.kill();
  });

  // Only the process that holds SQLite's write lock can give it up.
  if (kind !== 'sqlite') {
    test("is not blocked by a frozen owner's open transaction, which commits nothing when it wakes", async () => {
      const { first, second, check, rowsAtSignal } = await interrupted('SIGSTOP', 'written');
      expect(rowsAtSignal).toBe(23);
      await check();
      first.child.kill('SIGCONT');
      // A clean shutdown waits for the chunk in hand.
      await first.kill('SIGTERM');
      await check();
      await second.kill();
    });
  }
});
