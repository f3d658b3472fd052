import { readdirSync, readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { TransactionHost } from '@nestjs-cls/transactional';
import { IsInt } from 'class-validator';
import { sql as drizzleSql } from 'drizzle-orm';
import { sql as kyselySql } from 'kysely';
import { DataSource } from 'typeorm';
import { runInTransaction } from 'typeorm-transactional';
import { afterAll, beforeAll, beforeEach, expect, onTestFinished, test } from 'vitest';
import { connectionOptions } from '../../src/database/connection-options.js';
import * as chunkwise from '../../src/index.js';
import { completed, range } from '../sql/support.js';
import { describeEachDatabase, temporaryFolder } from '../support/databases.js';
import { until } from '../support/process.js';
import { librariesOn, startHost } from './libraries.js';
import { generatePrismaClient } from './prisma-client.js';

const { entityManagerOf, job, joinTransaction } = chunkwise;

class Numbered {}
Reflect.defineMetadata('design:type', Number, Numbered.prototype, 'number');
IsInt()(Numbered.prototype, 'number');

describeEachDatabase("A launch in the caller's transaction", ({ kind, create }) => {
  let url, host, dataSource, seen, write, isFailing;
  const dataDir = temporaryFolder();
  const withFile = (content) => ({ files: { file: { name: 'note.txt', content } } });
  const uploads = () => readdirSync(`${dataDir}/uploads`).length;
  const count = async (table) => Number((await dataSource.query(`SELECT COUNT(*) AS n FROM chunkwise_${table}`))[0].n);
  const stored = () => Promise.all(['job_instance', 'job_execution', 'input'].map(count));
  const ended = async ({ id }) => completed(await host.operator.wait(id));

  /** Each gives `work` what the manual says to give to `launch`. */
  const transactions = {
    repository: (work) => dataSource.transaction(work),
    transactional: (work) => runInTransaction(() => work(dataSource.manager)),
    cls(work) {
      const txHost = host.app.get(TransactionHost);
      return txHost.withTransaction(() => work(txHost.tx));
    },
    kysely: (work) => host.kysely.transaction().execute((trx) => work((...query) => kyselySql(...query).execute(trx))),
    drizzle: (work) => host.db.transaction((tx) => work((...query) => tx.execute(drizzleSql(...query)))),
    prisma: (work) =>
      host.prisma.$transaction((tx) => work((...query) => tx.$queryRaw(...query)), {
        maxWait: 60_000,
        timeout: 60_000,
      }),
  };

  beforeAll(async () => {
    url = await create();
    const numbered = { parameters: Numbered, identifying: ['number'] };
    const noteNumber = ({ parameters }) => {
      if (isFailing) throw new Error('failing');
      seen.push(parameters.number);
    };
    host = await startHost(chunkwise, {
      connection: connectionOptions(url, 4),
      prismaFolder: kind === 'postgres' && (await generatePrismaClient(temporaryFolder())),
      options: { dataDir, maxStoredBytesPerCaller: kind === 'postgres' ? undefined : 1000 },
      defineJobs: () => [
        job('note', { files: { file: 'one' } }).step('read', (step) =>
          step.tasklet(({ files }) => void seen.push(readFileSync(files.file.path, 'utf8'))),
        ),
        job('numbered', numbered).step('note', (step) => step.tasklet(noteNumber)),
        job('counted', { ...numbered, incrementer: (last) => ({ number: (last?.number ?? 0) + 1 }) }).step(
          'note',
          (step) => step.tasklet(noteNumber),
        ),
        job('load').step('load', (step) =>
          step
            .read(() => [1])
            .write(() => (_, context) => write(context))
            .retry({ on: [URIError], limit: 1 }),
        ),
      ],
    });
    dataSource = host.app.get(DataSource);
  });
  afterAll(() => host?.close());
  beforeEach(() => {
    seen = [];
    isFailing = false;
  });

  test.each(librariesOn(kind))('with %s, it runs after a commit, and a rollback leaves nothing', async (name) => {
    const text = `it's $1 of ${name}`;
    const execution = await transactions[name](async (transaction) => {
      const caller = { name: text, role: 'user' };
      const accepted = await host.launcher.launch('note', { ...withFile(text), caller, transaction });
      await sleep(60);
      expect([accepted.status, seen]).toEqual(['STARTING', []]);
      return accepted;
    });
    expect(await ended(execution)).toMatchObject({ launchedBy: text, createdAt: execution.createdAt });

    const [rowsBefore, uploadsBefore] = [await stored(), uploads()];
    const undone = transactions[name](async (transaction) => {
      await host.launcher.launch('note', { ...withFile('undone'), transaction });
      await sleep(60);
      expect(uploads()).toBe(uploadsBefore + 1);
      throw new Error('undone');
    });
    await expect(undone).rejects.toThrow('undone');
    await until(() => uploads() === uploadsBefore, 'the removal of the upload', 20);
    expect([await stored(), seen]).toEqual([rowsBefore, [text]]);
  });

  test.each(librariesOn(kind))('with %s, it sees its own launches, and restarts a failed instance', async (name) => {
    const parameters = { number: librariesOn(kind).indexOf(name) };
    isFailing = true;
    const failed = await host.run('numbered', { parameters });
    isFailing = false;
    const [first, repeated] = await transactions[name](async (transaction) => {
      const launch = (idempotencyKey) => host.launcher.launch('numbered', { parameters, idempotencyKey, transaction });
      const both = await Promise.all([launch(name), launch(name)]);
      await expect(launch(undefined)).rejects.toMatchObject({ reason: 'conflict' });
      return both;
    });
    expect([repeated.id, (await ended(first)).instanceId]).toEqual([first.id, failed.instanceId]);
    expect(seen).toEqual([parameters.number]);
  });

  test('more transactions than the pool has connections launch at once, and one key gives one execution', async () => {
    const before = await stored();
    const launch = (name, request?) => {
      const work = (transaction) => host.launcher.launch(name, { ...request, transaction });
      if (kind !== 'mysql') return dataSource.transaction(work);
      // MySQL may choose a transaction that has lost a race as the victim of a deadlock.
      return dataSource.transaction('READ COMMITTED', work).catch((error) => {
        expect(error.message).toContain('Deadlock');
        return launch(name, request);
      });
    };
    const counted = await Promise.all(range(6).map(() => launch('counted')));
    const keyed = await Promise.all(range(6).map(() => launch('note', { ...withFile('once'), idempotencyKey: 'k' })));
    await Promise.all([...counted, ...keyed].map(ended));
    expect(seen.sort()).toEqual([...range(6), 'once']);
    expect(await stored()).toEqual([before[0] + 7, before[1] + 7, before[2] + 1]);
  });

  test.runIf(kind === 'mysql')('a race that its snapshot hides is a conflict, and leaves no rows', async () => {
    const request = { ...withFile('raced'), idempotencyKey: 'raced' };
    let before;
    await dataSource.transaction('REPEATABLE READ', async (transaction) => {
      await transaction.query('SELECT * FROM chunkwise_job_execution');
      await ended(await host.launcher.launch('note', request));
      before = await stored();
      await expect(host.launcher.launch('note', { ...request, transaction })).rejects.toMatchObject({
        reason: 'conflict',
      });
    });
    expect([await stored(), seen]).toEqual([before, ['raced']]);
  });

  test.runIf(kind !== 'postgres')(
    'a launch that is refused late leaves no rows, even if the caller commits',
    async () => {
      const caller = { name: 'full', role: 'user' };
      const request = (idempotencyKey) => ({ ...withFile('x'.repeat(600)), caller, idempotencyKey });
      await ended(await host.launcher.launch('note', request('first')));
      const before = [await stored(), uploads()];
      await dataSource.transaction(async (transaction) => {
        await expect(host.launcher.launch('note', { ...request('second'), transaction })).rejects.toThrow('1000 bytes');
      });
      expect([await stored(), uploads()]).toEqual(before);
    },
  );

  test.each([
    ['its manager', async (context, launch) => launch(await entityManagerOf(context))],
    ['a nested transaction', (context, launch) => joinTransaction(context, () => dataSource.transaction(launch))],
  ])('a writer that is retried launches once through %s', async (_, inStep) => {
    const launched = [];
    write = async (context) => {
      const request = withFile(`try ${launched.length}`);
      launched.push(await inStep(context, (transaction) => host.launcher.launch('note', { ...request, transaction })));
      // The upload has to outlast the nested transaction.
      await sleep(100);
      if (launched.length === 1) throw new URIError('retry');
    };
    expect(completed(await host.run('load')).warnings).toEqual([]);
    await ended(launched[1]);
    await expect(host.operator.get(launched[0].id)).rejects.toThrow('No execution');
    expect(seen).toEqual(['try 1']);
  });

  test('a writer that launches outside its transaction gets a warning', async () => {
    write = async () => ended(await host.launcher.launch('note', withFile('outside')));
    expect(completed(await host.run('load')).warnings).toEqual([
      expect.stringMatching(/launch of note is outside .* entityManagerOf/),
    ]);
  });

  test.runIf(kind !== 'sqlite')(
    "without the option, neither launch nor run is in the caller's transaction",
    async () => {
      const undone = runInTransaction(async () => {
        await ended(await host.launcher.launch('note', withFile('by itself')));
        throw new Error('undone');
      });
      await expect(undone).rejects.toThrow('undone');
      const { items } = await host.operator.list({ limit: 1 });
      expect([items[0].status, items[0].uploads[0].size, seen]).toEqual(['COMPLETED', 9, ['by itself']]);
    },
  );

  test('what is no open transaction of the repository is refused', async () => {
    const before = await stored();
    const launch = (transaction) => host.launcher.launch('note', { ...withFile('refused'), transaction });
    const over = await dataSource.transaction(async (manager) => manager);
    for (const transaction of [dataSource.manager, over, dataSource, null]) {
      await expect(launch(transaction)).rejects.toThrow('is not open');
    }
    const other = await new DataSource(connectionOptions(await create())).initialize();
    onTestFinished(() => other.destroy());
    await expect(other.transaction(launch)).rejects.toThrow('the DataSource that was given to BatchModule');
    const onPool = (...query) => kyselySql(...query).execute(host.kysely);
    await expect(launch(onPool)).rejects.toThrow(kind === 'postgres' ? 'is not open' : 'only on PostgreSQL');
    expect(await stored()).toEqual(before);
  });
});
