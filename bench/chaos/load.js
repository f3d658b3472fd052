import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import { until } from './servers.js';
import { formOf, resultOf, WORKLOADS } from './workloads.js';

const LANES = 4;
/** What a failure says of a full data folder, and what PostgreSQL says of its own disk. */
const DISK_FULL = /the disk is full|No space left on device/;

/** Clients as a careful user would write them: they repeat a request that got no answer, under the same key. */
export class Load {
  counts = { launches: 0, records: 0, failedOnFullDisk: 0, refusedOnFullDisk: 0 };
  #quiet = new Map();
  #ended = [];
  #lanes = [];
  #isOn = false;
  #turn = 0;

  constructor(cluster, random, problems) {
    Object.assign(this, { cluster, random, problems });
  }

  /** Runs each workload once without faults, to compare the others with. */
  async runQuietly() {
    for (const workload of WORKLOADS) {
      const { id } = await this.#complete(workload);
      const result = await resultOf(this.cluster, workload, id);
      if (result.status !== 'COMPLETED' || !result.totals.written) throw new Error(`A quiet ${workload.job} failed.`);
      this.#quiet.set(workload, result);
      await this.#ask('DELETE', `/executions/${id}`);
    }
  }

  start() {
    this.#isOn = true;
    const lane = async () => {
      while (this.#isOn) await this.#launchNext();
    };
    this.#lanes = Array.from({ length: LANES }, () => lane().catch(this.#note));
  }

  launchOneMore() {
    this.#lanes.push(this.#launchNext().catch(this.#note));
  }

  /** Lets every launch end, compares each with its quiet run, and deletes it to make room. */
  async check() {
    this.#isOn = false;
    await Promise.all(this.#lanes);
    const { postgres, target, store, ready } = this.cluster;
    await ready();
    for (const [workload, { id, instanceId, parameters }] of this.#ended.splice(0)) {
      const [result, quiet] = [await resultOf(this.cluster, workload, id), this.#quiet.get(workload)];
      const names = Object.keys(quiet.files).sort();
      if (!isDeepStrictEqual(result, quiet)) {
        this.problems.push(`${workload.job} ${id} gave ${JSON.stringify(result)}, not ${JSON.stringify(quiet)}.`);
      } else if (names.length > 0 && !isDeepStrictEqual((await store.outputNames(instanceId)).sort(), names)) {
        this.problems.push(`${workload.job} ${id} has stray files in its output folder.`);
      } else {
        await this.#ask('DELETE', `/executions/${id}`);
        if (parameters.dataSource) await target.query(`DROP TABLE ${parameters.table}`);
      }
      this.counts.launches++;
      this.counts.records += result.totals.records;
    }
    // Whatever is left was launched twice, or from an upload that broke off.
    for (const { id, status } of await postgres.query('SELECT id, status FROM chunkwise_job_execution')) {
      this.problems.push(`The execution ${id} (${status}) is left over.`);
    }
  }

  #note = (error) => this.problems.push(error.message);

  async #launchNext() {
    const workload = this.random.pick(WORKLOADS);
    const execution = await this.#complete(workload);
    this.#ended.push([workload, execution]);
  }

  async #complete(workload) {
    const launch = { body: formOf(workload), headers: { 'Idempotency-Key': randomUUID() } };
    let { id, instanceId } = await this.#ask('POST', `/jobs/${workload.job}/executions`, launch);
    for (;;) {
      const look = () => this.#ask('GET', `/executions/${id}`, { headers: { Prefer: 'wait=2' } });
      // The time limit begins when the faults pause.
      const isOver = (found) => (found.endedAt || this.#isOn) && found;
      const execution = await until(`the end of ${workload.job} ${id}`, () => look().then(isOver));
      if (!execution.endedAt) continue;
      if (execution.status === 'COMPLETED') return execution;
      if (!DISK_FULL.test(execution.exitDescription)) {
        throw new Error(`${workload.job} ${id} ended as ${execution.status}: ${execution.exitDescription}`);
      }
      this.counts.failedOnFullDisk++;
      await until('room on the disk', () => !this.cluster.isDiskFull);
      // 409 means that an earlier try went through, although its answer was lost.
      await this.#ask('POST', `/executions/${id}/restart`, {}, 409);
      [{ id }] = (await this.#ask('GET', `/executions?instanceId=${instanceId}&limit=1`)).items;
    }
  }

  #ask(method, path, options, alsoFine) {
    const { apis } = this.cluster;
    return until(`an answer to ${method} ${path}`, async () => {
      const answer = await fetch(apis[this.#turn++ % apis.length].url + path, { method, ...options })
        .then(async (response) => ({ status: response.status, text: await response.text() }))
        .catch(() => undefined);
      if (answer?.status === 507) this.counts.refusedOnFullDisk++;
      if (!answer || answer.status === 503 || answer.status === 507) return sleep(200);
      if (answer.status < 300 || answer.status === alsoFine) return JSON.parse(answer.text || '{}');
      throw new Error(`${method} ${path} gave ${answer.status}: ${answer.text}`);
    });
  }
}
