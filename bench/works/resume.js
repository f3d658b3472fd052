import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { contentsOf } from '../employees.js';
import { atMost, count, inTurn, milliseconds, timed } from '../measure.js';
import { startChunkwise } from '../peers/chunkwise.js';
import { query } from '../postgres.js';
import { verifyPostgres } from '../verify.js';

/** Stops one import early and one late, and restarts each again and again. Every restart moves on by a chunk or two. */
export async function resumeWork({ rows, runs, folder, postgres, employees }) {
  const { path } = employees({ rows: rows * 10 });
  const imports = { early: await stoppedImport(rows / 10), late: await stoppedImport(rows * 9) };
  const { early, late } = await inTurn(runs, { early: imports.early.resume, late: imports.late.resume });
  for (const each of Object.values(imports)) await each.verifyAndEnd();
  return [
    {
      work: `Resuming near row ${count(rows * 9)}, to the first commit`,
      ours: milliseconds(late.time),
      against: `near row ${count(rows / 10)}: ${milliseconds(early.time)}`,
      ...atMost(late.time / early.time, 2, 'the time'),
    },
  ];

  async function stoppedImport(row) {
    const url = await postgres.newDatabase();
    const chunkwise = await startChunkwise(folder, { DATABASE_URL: url });
    let execution = await chunkwise.launch('import-employees', {}, path);

    async function passes(records) {
      for (;;) {
        const { totals, endedAt } = await chunkwise.ask('GET', `/executions/${execution.id}`);
        assert(!endedAt, 'The import ended before it could be stopped. Give it more --rows.');
        if (totals.records > records) return;
        await sleep(records - totals.records > 100_000 ? 100 : 2);
      }
    }
    async function stop() {
      await chunkwise.ask('POST', `/executions/${execution.id}/stop`);
      execution = await chunkwise.ended(execution, 'STOPPED');
    }
    await passes(row - 1);
    await stop();
    await query(url, 'CHECKPOINT');
    return {
      async resume() {
        const { records } = execution.totals;
        const time = await timed(async () => {
          execution = await chunkwise.ask('POST', `/executions/${execution.id}/restart`);
          await passes(records);
        });
        await stop();
        return { time, row: records };
      },
      async verifyAndEnd() {
        await chunkwise.stop();
        await verifyPostgres(url, contentsOf(execution.totals.records));
        await query(url, 'TRUNCATE employee');
      },
    };
  }
}
