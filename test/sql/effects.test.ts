import { createHash } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { CommitRecord } from '../../src/connectors/sql/write/commit-record.js';
import { archiveFiles } from '../../src/files.js';
import { job, TransientError } from '../../src/index.js';
import { sqlTasklet } from '../../src/sql.js';
import { startJobs } from '../support/app.js';
import { describeEachDatabase, temporaryFolder } from '../support/databases.js';
import { completed, connect } from './support.js';

const INSERT = 'INSERT INTO log VALUES (:n)';
const log = (n, dataSource = 'other') => sqlTasklet(INSERT, { dataSource, parameters: () => ({ n }) });
const jobOf = (tasklet) => job('j').step('s', (step) => step.tasklet(tasklet));

/** Returns a function that throws the first time that it is given each value. */
function failingOnceAt(ErrorClass = TransientError) {
  const seen = new Set();
  return (point) => {
    if (seen.has(point)) return;
    seen.add(point);
    throw new ErrorClass(`after ${point}`);
  };
}

describeEachDatabase('sqlTasklet on another database', ({ kind, create }) => {
  async function setUp(builder) {
    const db = await connect(await create());
    await db.sql('CREATE TABLE log (n integer)');
    const app = await startJobs([builder], { dataSources: { other: db.url, alias: db.url } });
    return { db, app, logged: async () => (await db.rows('log', { orderBy: 'n' })).map(({ n }) => n) };
  }

  test('runs each statement of a script, and none where one fails or would end the transaction', async () => {
    const script = `INSERT INTO log VALUES (:n); -- one; two
      INSERT INTO log /* ; */ VALUES (LENGTH('a;b')); -- the end`;
    const outcomeOf = async (sql) => {
      const { app, logged } = await setUp(
        jobOf(sqlTasklet(sql, { dataSource: 'other', parameters: () => ({ n: 1 }) })),
      );
      const { exitDescription } = await app.run('j');
      return [await logged(), exitDescription];
    };
    expect(await outcomeOf(script)).toEqual([[1, 3], '']);
    expect(await outcomeOf(`${script}\nDELETE FROM absent`)).toEqual([[], expect.stringContaining('absent')]);
    expect(await outcomeOf(`${script}\nCOMMIT;`)).toEqual([[], expect.stringContaining('Leave BEGIN, COMMIT')]);
  });

  test('leaves a block of statements whole', async () => {
    const body = 'BEGIN INSERT INTO log VALUES (NEW.n); INSERT INTO log VALUES (NEW.n + 1); END;';
    const trigger =
      kind === 'postgres'
        ? 'CREATE RULE r AS ON INSERT TO source DO ALSO (INSERT INTO log VALUES (NEW.n); INSERT INTO log VALUES (NEW.n + 1))'
        : `CREATE TRIGGER t AFTER INSERT ON source FOR EACH ROW ${body}`;
    const statements = ['CREATE TABLE source (n integer)', trigger, 'INSERT INTO source VALUES (5)'];
    const { app, logged } = await setUp(jobOf(sqlTasklet(statements, { dataSource: 'other' })));
    completed(await app.run('j'));
    expect(await logged()).toEqual([5, 6]);
  });

  test('commits each call of each round once, through restarts', async () => {
    const failOnce = failingOnceAt(Error);
    const { db, app, logged } = await setUp(
      jobOf(async (run) => {
        const round = (run.stepContext.round = (run.stepContext.round ?? 0) + 1);
        await log(round)(run);
        failOnce(`${round} first`);
        await Promise.all([log(round)(run), log(10 * round)(run), log(100 * round, 'alias')(run)]);
        failOnce(`${round} last`);
        return round < 3 ? 'continue' : undefined;
      }),
    );
    let execution = await app.run('j');
    for (let restarts = 0; restarts < 6; restarts++) execution = await app.restart(execution.id);
    expect(completed(execution).warnings).toEqual([]);
    expect(await logged()).toEqual([1, 1, 2, 2, 3, 3, 10, 20, 30, 100, 200, 300]);
    const records = await db.rows('chunkwise_commit');
    expect(records.map(({ state }) => JSON.parse(state).earlier.length)).toEqual([3]);
  });

  test('recognizes the commit record of a call that had no identity', async () => {
    let isPrepared = false;
    const { db, app, logged } = await setUp(
      jobOf(async (run) => {
        if (!isPrepared) {
          const stream = run.streamKey + createHash('sha256').update(JSON.stringify(INSERT)).digest('hex');
          const record = await CommitRecord.claim(db.database, stream, 0);
          await db.database.transaction((transaction) => record.save(transaction, [[0]]));
          isPrepared = true;
        }
        run.stepContext.round = (run.stepContext.round ?? 0) + 1;
        await log(run.stepContext.round)(run);
        await log(10 * run.stepContext.round)(run);
        return run.stepContext.round < 2 ? 'continue' : undefined;
      }),
    );
    completed(await app.run('j'));
    expect(await logged()).toEqual([2, 10, 20]);
  });

  test('warns when a replayed call has other parameters, and refuses to be repeated by a listener', async () => {
    const failOnce = failingOnceAt();
    let tries = 0;
    const { app, logged } = await setUp(
      jobOf((run) => log(++tries)(run).then(() => failOnce('the call'))).step('chunks', (step) =>
        step
          .read(() => [1, 2])
          .write(() => () => {})
          .chunk({ size: 1 })
          .listener({ afterChunk: (_, run) => log(7)(run) }),
      ),
    );
    expect(await app.run('j')).toMatchObject({
      status: 'FAILED',
      exitDescription: expect.stringContaining('only once in a step'),
      warnings: [expect.stringContaining('committed with other parameters')],
    });
    expect(await logged()).toEqual([1, 7]);
  });
});

test('archiveFiles makes one archive for each call of each round', async () => {
  const from = temporaryFolder();
  for (const name of ['a1', 'b1', 'a2', 'b2']) writeFileSync(join(from, name), name);
  const failOnce = failingOnceAt();
  const app = await startJobs([
    jobOf(async (run) => {
      const round = (run.stepContext.round = (run.stepContext.round ?? 0) + 1);
      for (const name of [`a${round}`, `b${round}`]) {
        await archiveFiles({ from, match: (each) => each === name, name: `${name}.zip`, deleteOriginals: true })(run);
      }
      failOnce(round);
      return round < 2 ? 'continue' : undefined;
    }),
  ]);
  const { items } = await app.operator.files(completed(await app.run('j')).id);
  expect(items.map(({ name }) => name)).toEqual(['a1.zip', 'a2.zip', 'b1.zip', 'b2.zip']);
  for (const { name, path } of items) expect(readFileSync(path, 'latin1')).toContain(name.slice(0, 2));
});
