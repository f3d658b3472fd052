// The server with jobs that freeze or kill their own process. FREEZE says where it freezes, once.
import 'reflect-metadata';
import { DataSource } from 'typeorm';
import { BatchJob, entityManagerOf, job } from '../../dist/index.js';
import { serve } from '../../dist/server/serve.js';

let freezeAt = process.env.FREEZE;
function reach(point) {
  if (point !== freezeAt) return;
  freezeAt = undefined;
  console.log('freezing');
  process.kill(process.pid, 'SIGSTOP');
}

const numbers = job('numbers', { concurrency: 1 }).step('load', (step) =>
  step
    .read(async function* () {
      for (let n = 1; n <= 30; n++) yield n;
    })
    .write(() => async (items, context) => {
      const manager = await entityManagerOf(context);
      await manager.query(`INSERT INTO numbers VALUES ${items.map((n) => `(${n}, ${process.pid})`)}`);
      if (!items.includes(15)) return;
      reach('write');
      manager.queryRunner.data.point = 'commit';
    })
    .chunk({ size: 10 }),
);
const killer = job('killer').step('die', (step) => step.tasklet(() => void process.kill(process.pid, 'SIGKILL')));
const idle = job('idle').step('nothing', (step) => step.tasklet(() => {}));

const providers = [numbers, killer, idle].map((builder) => {
  class Job {
    define = () => builder;
  }
  BatchJob()(Job);
  return Job;
});

/** Just before a commit, a chunk has locked its lease's row, and a launch its key or its schedule. */
const beforeCommits = {
  provide: 'beforeCommits',
  inject: [DataSource],
  useFactory: ({ subscribers }) =>
    subscribers.push({
      afterInsert: ({ metadata, queryRunner }) => {
        if (metadata.tableName === 'chunkwise_job_execution') queryRunner.data.point = 'launch';
      },
      beforeTransactionCommit: ({ queryRunner }) => queryRunner.data.point && reach(queryRunner.data.point),
    }),
};

await serve(process.env, [{ module: class Jobs {}, providers: [...providers, beforeCommits] }]);
