// The server with jobs that say which process runs them, and that kill or block it.
import 'reflect-metadata';
import { appendFileSync, existsSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { BatchJob, entityManagerOf, job } from '../../dist/index.js';
import { serve } from '../../dist/server/serve.js';

const pathOf = (name) => join(process.env.DATA_DIR, name);

/** Each of four partitions writes 1 to 20, and waits before 11 until the file `go` is there or it is interrupted. */
const numbers = job('numbers').step('load', (step) =>
  step
    .partition([0, 1, 2, 3])
    .read(async function* ({ partition, signal }) {
      for (let n = 1; n <= 20; n++) {
        while (n === 11 && !existsSync(pathOf('go')) && !signal.aborted) await sleep(20);
        yield partition * 100 + n;
      }
    })
    .write(() => async (items, context) => {
      const manager = await entityManagerOf(context);
      await manager.query(`INSERT INTO numbers VALUES ${items.map((n) => `(${n}, ${process.pid})`)}`);
    })
    .chunk({ size: 5 }),
);
const tasklets = {
  idle: () => {},
  killer: () => void process.kill(process.pid, 'SIGKILL'),
  /** Blocks the first process that runs it, for a minute. */
  blocker() {
    if (existsSync(pathOf('blocked'))) return;
    appendFileSync(pathOf('blocked'), String(process.pid));
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 60_000);
  },
};
const others = Object.entries(tasklets).map(([name, run]) => job(name).step('run', (step) => step.tasklet(run)));

const providers = [numbers, ...others].map((builder) => {
  class Job {
    define = () => builder;
  }
  BatchJob()(Job);
  return Job;
});

await serve({ JOBS: 'none', ...process.env }, [{ module: class Jobs {}, providers }]);
