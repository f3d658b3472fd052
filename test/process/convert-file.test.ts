import { expect, it } from 'vitest';
import { startProcess, until } from '../support/process.js';

it('completes a file to the byte when its process is killed half way', async () => {
  const csv = `id,name\n${Array.from({ length: 20_000 }, (_, id) => `${id},"Zoë, ${id}"\n`).join('')}`;
  const first = await startProcess();
  const { id } = await first.launch('convert-file', csv, { to: 'csv', chunkSize: 50 }, { wait: 0 });
  await until(async () => (await first.execution(id)).totals.written > 0, 'the first commit');
  await first.kill();

  const second = await startProcess({ DATA_DIR: first.dataDir });
  expect(await second.execution(id, 90)).toMatchObject({ status: 'COMPLETED', totals: { written: 20_000 } });
  const output = await fetch(`${second.url}/executions/${id}/files/output.csv`);
  expect((await output.text()) === csv).toBe(true);
});
