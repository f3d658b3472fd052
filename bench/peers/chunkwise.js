import assert from 'node:assert/strict';
import { once } from 'node:events';
import { createReadStream, createWriteStream, mkdtempSync, readFileSync, rmSync, statSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import { json } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { start } from '../processes.js';

const MAIN = fileURLToPath(new URL('../../dist/main.js', import.meta.url));
const RUNNING = ['STARTING', 'STARTED', 'STOPPING'];

/** The built server in a process of its own, with default settings but for `variables`, and a client for it. */
export async function startChunkwise(folder, variables = {}, script = MAIN) {
  const dataDir = variables.DATA_DIR ?? mkdtempSync(join(folder, 'chunkwise-'));
  const env = { NODE_OPTIONS: process.env.NODE_OPTIONS, PORT: '0', DATA_DIR: dataDir, ...variables };
  const server = start(process.execPath, [script], { env, cwd: folder }, 'SIGTERM');
  const url = await server.expect(/Listening on (http:[\d/.:]+\d)\D/);

  async function send(method, path, { file, headers } = {}) {
    const body = file ? { 'content-type': 'text/csv', 'content-length': statSync(file).size } : {};
    const outgoing = request(url + path, { method, headers: { ...headers, ...body } });
    const sent = file ? pipeline(createReadStream(file, { highWaterMark: 1 << 20 }), outgoing) : outgoing.end();
    const [[response]] = await Promise.all([once(outgoing, 'response'), sent]);
    if (response.statusCode >= 300) throw new Error(`${method} ${path}: ${(await json(response)).detail}`);
    return response;
  }
  const ask = async (...what) => json(await send(...what));
  const launch = (job, parameters = {}, file) =>
    ask('POST', `/jobs/${job}/executions?${new URLSearchParams(parameters)}`, { file });

  async function ended({ id }, status = 'COMPLETED') {
    let execution;
    do execution = await ask('GET', `/executions/${id}`, { headers: { prefer: 'wait=60' } });
    while (RUNNING.includes(execution.status));
    assert.equal(execution.status, status, execution.exitDescription);
    return execution;
  }

  while (variables.WORKERS && (await ask('GET', '/health')).status !== 'ok') await sleep(50);

  const proc = (name) => readFileSync(`/proc/${server.child.pid}/${name}`, 'utf8');
  const cpuSeconds = () => {
    const [user, system] = proc('stat').split(') ')[1].split(' ').slice(11, 13);
    return (Number(user) + Number(system)) / 100;
  };

  return {
    ...{ dataDir, ask, launch, ended, cpuSeconds },
    /** From the first byte of the request to `COMPLETED`. */
    async time(job, parameters, file) {
      const [startedAt, cpuBefore] = [performance.now(), cpuSeconds()];
      const execution = await ended(await launch(job, parameters, file));
      return { execution, figures: { time: (performance.now() - startedAt) / 1000, cpu: cpuSeconds() - cpuBefore } };
    },
    /** Imports a file of `writeEmployees`, and checks the totals. */
    async import({ path, rows, contents }) {
      const rejected = rows - contents.count;
      const { execution, figures } = await this.time('import-employees', rejected ? { skipLimit: rejected } : {}, path);
      assert.deepEqual(execution.totals, { records: rows, written: contents.count, filtered: 0, rejected });
      return figures;
    },
    download: async (path, to) => pipeline(await send('GET', path), createWriteStream(to)),
    peakMegabytes: () => (Number(/VmHWM:\s*(\d+)/.exec(proc('status'))[1]) * 1024) / 1e6,
    async stop() {
      await server.stop();
      if (!variables.DATA_DIR) rmSync(dataDir, { recursive: true });
    },
  };
}
