import { isDeepStrictEqual } from 'node:util';
import { until } from './servers.js';
import { employees, formOf, resultOf } from './workloads.js';

const WORKLOAD = { files: { 'staff.csv': employees(1000) }, tables: ['employee'] };

/** Sends `count` uploads at once. Each must complete as a lone one does, or get a 429 that leaves nothing behind. */
export async function burst(cluster, api, count, problems) {
  const post = (headers) =>
    fetch(`${api.url}/jobs/import-employees/executions`, { method: 'POST', body: formOf(WORKLOAD), headers });
  const quiet = await resultOf(cluster, WORKLOAD, (await (await post({ Prefer: 'wait=60' })).json()).id);
  const stored = cluster.store.countUploads;
  const [before, start] = [await stored(), performance.now()];

  const accepted = [];
  let refused = 0;
  const upload = async () => {
    const response = await post();
    const { id, detail } = await response.json();
    if (response.status === 202) accepted.push(id);
    else if (response.status === 429 && detail && response.headers.has('Retry-After')) refused++;
    else throw new Error(`${response.status} ${detail}`);
  };
  const failed = (error) => problems.push(`An upload gave ${error.message} ${error.cause ?? ''}`);
  await Promise.all(Array.from({ length: count }, () => upload().catch(failed)));
  await until(
    'the uploads to end',
    async () => !(await cluster.postgres.query('SELECT 1 FROM chunkwise_work'))[0],
    600,
  );
  const seconds = Math.round((performance.now() - start) / 100) / 10;

  let completed = 0;
  for (const id of accepted) {
    const result = await resultOf(cluster, WORKLOAD, id);
    if (result.status === 'COMPLETED' && isDeepStrictEqual(result, quiet)) completed++;
    else problems.push(`The upload ${id} gave ${JSON.stringify(result)}.`);
  }
  if ((await stored()) !== before + accepted.length) problems.push('A refused upload left its file behind.');
  return { completed, refused, seconds };
}
