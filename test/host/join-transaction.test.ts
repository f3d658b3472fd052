import { setTimeout as sleep } from 'node:timers/promises';
import pg from 'pg';
import { DataSource, EntitySchema } from 'typeorm';
import { beforeAll, beforeEach, expect, onTestFinished, test } from 'vitest';
import { connectionOptions } from '../../src/database/connection-options.js';
import {
  BATCH_ENTITIES,
  entityManagerOf,
  job,
  joinablePool,
  joinTransaction,
  outsideTransaction,
  RecordError,
  TransientError,
} from '../../src/index.js';
import { completed, range } from '../sql/support.js';
import { startJobs } from '../support/app.js';
import { afterFile, describeEachDatabase, query } from '../support/databases.js';

const Item = new EntitySchema({
  name: 'item',
  columns: { key: { type: 'integer', primary: true, generated: true }, code: { type: 'integer', unique: true } },
});

describeEachDatabase("The host's code in a step's transaction", ({ kind, create }) => {
  let url, dataSource, items, app, codes, write, tasklet;
  const stored = async () => (await items.find({ order: { code: 'ASC' } })).map(({ code }) => code);
  const joined = (save) => (list, context) => joinTransaction(context, () => save(list));
  async function failureOf(jobName) {
    const { status, exitDescription } = await app.run(jobName);
    expect(status).toBe('FAILED');
    return exitDescription;
  }

  beforeAll(async () => {
    url = await create();
    dataSource = new DataSource({ ...connectionOptions(url), entities: [...BATCH_ENTITIES, Item], synchronize: true });
    afterFile(() => dataSource.destroy());
    const load = job('load').step('load', (step) =>
      step
        .read(() => codes)
        .write(() => (list, context) => write(list, context))
        .retry({ on: [Error], except: [RecordError], limit: 1 })
        .skip({ on: [RecordError], limit: 10 }),
    );
    const work = job('work').step('work', (step) => step.tasklet((run) => tasklet(run)));
    app = await startJobs([load, work], { dataSource });
    items = dataSource.getRepository(Item);
  });
  beforeEach(async () => {
    codes = [1, 2, 3, 2, 4, 5, 1, 6];
    await items.clear();
  });

  test.each([
    ['one join', (save) => joined((list) => Promise.all(list.map(save)))],
    ['a join for each', (save) => (list, context) => Promise.all(list.map((code) => joined(save)(code, context)))],
  ])('concurrent saves in %s write nothing after their rollback', async (_, writerOf) => {
    write = writerOf(async (code) => {
      // The later ones are still to start when an earlier one fails.
      await sleep(code * 3);
      await items.countBy({ code });
      await items.save({ code });
    });
    const { totals, warnings } = completed(await app.run('load'));
    await sleep(30);
    expect([totals.written, totals.rejected, warnings, await stored()]).toEqual([6, 2, [], range(6)]);
  });

  test('a service may catch a failed statement and go on, and its own wrapper of one is a reject', async () => {
    write = joined(async (list) => {
      for (const code of list) {
        await items.insert({ code }).catch((cause) => {
          if (code === 1) throw new Error('taken', { cause });
        });
      }
    });
    const { totals } = completed(await app.run('load'));
    expect([totals.written, totals.rejected, await stored()]).toEqual([7, 1, range(6)]);
  });

  test('a caught rollback that takes other writes along fails the step, and so does an open transaction', async () => {
    write = joined(async () => {
      const undone = dataSource.transaction(async () => {
        await items.insert({ code: 1 });
        throw new Error('undone');
      });
      await undone.catch(() => {});
    });
    expect(await failureOf('load')).toContain('took along writes that were made beside it');
    write = joined(async () => {
      const runner = dataSource.createQueryRunner();
      await runner.startTransaction();
      await runner.manager.insert(Item, { code: 1 });
    });
    expect(await failureOf('load')).toContain('was left open');
    expect(await stored()).toEqual([]);
  });

  test('a write that is not awaited is refused with a warning, and an isolation level gets one too', async () => {
    let late;
    tasklet = async (run) => {
      await joinTransaction(run, async () => {
        await dataSource.transaction('SERIALIZABLE', (manager) => manager.insert(Item, { code: 1 }));
        late = sleep(1).then(() => items.insert({ code: 2 }));
      });
      await expect(late).rejects.toThrow('Await every write');
    };
    const { warnings } = completed(await app.run('work'));
    // SQLite has no other level.
    const expected = kind === 'sqlite' ? ['Await every write'] : ['isolation level', 'Await every write'];
    expect([warnings, await stored()]).toEqual([expected.map((text) => expect.stringContaining(text)), [1]]);
  });

  test('outsideTransaction commits by itself, and neither it, a read nor a keyed launch causes a warning', async () => {
    write = async () => {};
    tasklet = async (run) => {
      await items.count();
      await joinTransaction(run, async () => {
        await outsideTransaction(() => items.insert({ code: 1 }));
        await app.operator.wait((await app.launcher.launch('load', { idempotencyKey: 'once' })).id);
        await items.insert({ code: 2 });
      });
      throw new Error('rolled back');
    };
    const { exitDescription, warnings } = await app.run('work');
    expect([exitDescription, warnings, await stored()]).toEqual(['rolled back', [], [1]]);
  });

  test("a COMMIT through the step's manager is refused, even if the error is caught", async () => {
    write = async (_, context) => {
      const manager = await entityManagerOf(context);
      await manager.insert(Item, { code: 1 });
      await manager.queryRunner.commitTransaction().catch(() => {});
    };
    expect(await failureOf('load')).toContain("sent COMMIT, which would have ended the step's transaction");
    write = joined(() => dataSource.query('COMMIT AND CHAIN'));
    expect(await failureOf('load')).toContain('sent COMMIT AND CHAIN');
    expect(await stored()).toEqual([]);
  });

  test("a COMMIT on the driver's connection fails the step, which no rule or recovery then repeats", async () => {
    let calls = 0;
    const commitThen = (finish) => async (holder) => {
      calls++;
      const connection = await (await entityManagerOf(holder)).queryRunner.connect();
      await (kind === 'sqlite' ? connection.exec('COMMIT') : (connection.promise?.() ?? connection).query('COMMIT'));
      await finish();
    };
    for (const finish of [() => {}, () => Promise.reject(new TransientError('busy'))]) {
      write = (_, context) => commitThen(finish)(context);
      tasklet = commitThen(finish);
      expect(await failureOf('load')).toContain("The job's code ended the step's transaction");
      expect(await failureOf('work')).toContain("The job's code ended the step's transaction");
    }
    expect(calls).toBe(4);
  });

  test.runIf(kind === 'mysql')('DDL is refused in a write, and a tasklet gets a warning for it', async () => {
    write = joined(() => items.clear());
    expect(await failureOf('load')).toMatch(/sent TRUNCATE TABLE .*, which would have ended/);
    tasklet = async (run) => (await entityManagerOf(run)).clear(Item);
    expect(completed(await app.run('work')).warnings).toEqual([
      expect.stringContaining("the step's transaction early"),
    ]);
  });

  test.runIf(kind !== 'sqlite')('a lost connection goes back to the checkpoint, even if it is caught', async () => {
    let isKilled = false;
    write = joined(async () => {
      await items.insert({ code: 1 });
      if (!isKilled) {
        isKilled = true;
        const kill = kind === 'mysql' ? 'KILL CONNECTION_ID()' : 'SELECT pg_terminate_backend(pg_backend_pid())';
        await dataSource.query(kill).catch(() => {});
      }
      await items.insert({ code: 2 }).catch(() => {});
    });
    completed(await app.run('load'));
    expect(await stored()).toEqual([1, 2]);
  });

  test('a write on a connection that cannot join gets a warning, and a call with nothing to send gets none', async () => {
    write = joined(() => query(url, 'INSERT INTO item (code) VALUES (1)'));
    codes = [1];
    const remedy = kind === 'postgres' ? 'use joinablePool()' : 'Kysely, Drizzle and Prisma cannot join';
    const { warnings } = completed(await app.run('load'));
    expect(warnings).toEqual([expect.stringContaining('a retry or a crash repeats those writes')]);
    expect(warnings[0]).toContain(remedy);

    codes = [1, 2];
    write = async (list, context) => {
      for (const code of list) await joinTransaction(context, () => code > 1 && items.insert({ code }));
    };
    expect([completed(await app.run('load')).warnings, await stored()]).toEqual([[], [1, 2]]);
  });

  test('a pool that leads elsewhere is refused', async () => {
    const connectionString = kind === 'postgres' ? await create() : 'postgres://127.0.0.1/unused';
    const pool = joinablePool(new pg.Pool({ connectionString }));
    onTestFinished(() => pool.end());
    tasklet = (run) => joinTransaction(run, () => pool.query('SELECT 1'));
    const reason = kind === 'postgres' ? 'because its database is' : 'only if the job repository is in its PostgreSQL';
    expect(await failureOf('work')).toContain(reason);
    expect(() => joinablePool(dataSource)).toThrow('takes a Pool of the package pg');
  });
});

test('joinTransaction warns when Chunkwise has not been given the data source', async () => {
  const work = job('work').step('work', (step) => step.tasklet((run) => joinTransaction(run, () => {})));
  const { warnings } = await (await startJobs([work])).run('work');
  expect(warnings).toEqual([expect.stringContaining('Give your DataSource to BatchModule')]);
});
