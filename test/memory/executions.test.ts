import { expect, test } from 'vitest';
import { job } from '../../src/index.js';
import { range } from '../sql/support.js';
import { startJobs } from '../support/app.js';
import { query, sqliteDatabases } from '../support/databases.js';

test('executions with many partitions are shown whole, in pages that end early', async () => {
  const databaseUrl = await sqliteDatabases.create();
  const partitioned = job('partitioned').step('part', (step) =>
    step.partition(range(250)).tasklet((run) => {
      run.warn(`warning ${run.partition}`);
    }),
  );
  const plain = job('plain').step('only', (step) => step.tasklet(() => {}));
  const { run, operator } = await startJobs([partitioned, plain], { databaseUrl });
  const executions = [];
  for (const name of ['plain', 'partitioned', ...new Array(30).fill('plain')]) {
    executions.unshift(await run(name));
  }
  const large = executions.at(-2);
  expect(large.steps).toHaveLength(251);
  expect(large.warnings).toEqual(range(200).map((number) => `warning ${number}`));
  expect(await operator.list()).toEqual({ items: executions, next: null });
  expect(await operator.list({ limit: 32 })).toMatchObject({ next: null });

  // This makes the one execution as large as ten thousand failed partitions would.
  await query(
    databaseUrl,
    `UPDATE chunkwise_step_execution SET exit_description = hex(zeroblob(20000)) WHERE execution_id = '${large.id}'`,
  );
  const first = await operator.list({ limit: 10_000 });
  expect([first.items.length, first.next]).toEqual([31, large.id]);
  expect(await operator.list({ cursor: first.next })).toEqual({ items: [executions.at(-1)], next: null });
});
