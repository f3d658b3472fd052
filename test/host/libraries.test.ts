import { beforeAll, afterAll, expect, onTestFinished, test } from 'vitest';
import { connectionOptions } from '../../src/database/connection-options.js';
import * as chunkwise from '../../src/index.js';
import { completed, range } from '../sql/support.js';
import { describeEachDatabase, query, temporaryFolder } from '../support/databases.js';
import { createTables, GOOD_IDS, librariesOn, loadingJob, startHost } from './libraries.js';
import { generatePrismaClient } from './prisma-client.js';

const { job, joinTransaction, TransientError } = chunkwise;

describeEachDatabase("A host's data libraries", ({ kind, create }) => {
  let url, host, tasklet, aroundRun;
  const idsIn = async (table) => (await query(url, `SELECT id FROM ${table} ORDER BY id`)).map(({ id }) => id);

  /** The first chunk is retried by a rule, and then the step goes back to its checkpoint. */
  function failTwice() {
    const errors = [new URIError('retry'), new TransientError('recover')];
    return () => {
      if (errors.length > 0) throw errors.shift();
    };
  }

  beforeAll(async () => {
    url = await create();
    await query(url, ...createTables(kind));
    host = await startHost(chunkwise, {
      connection: connectionOptions(url),
      prismaFolder: kind === 'postgres' && (await generatePrismaClient(temporaryFolder())),
      options: { dataDir: temporaryFolder(), aroundRun: (_, next) => (aroundRun ? aroundRun(next) : next()) },
      defineJobs: (services) => [
        ...librariesOn(kind).map((name) => loadingJob(chunkwise, name, services, failTwice())),
        job('tasklet').step('work', (step) => step.tasklet((run) => tasklet(run))),
      ],
    });
  });
  afterAll(() => host?.close());

  test.each(librariesOn(kind))(
    '%s writes each row once under retries, and a repeated key is a reject',
    async (name) => {
      const execution = completed(await host.run(name));
      expect([execution.totals, execution.warnings]).toEqual([
        { records: 12, written: 10, filtered: 0, rejected: 2 },
        [],
      ]);
      expect(await idsIn(`item_${name}`)).toEqual(GOOD_IDS);
      const { items } = await host.operator.rejects(execution.id);
      const duplicate = [
        { field: null, message: expect.stringMatching(/^(duplicate (key|entry)|UNIQUE constraint)/i) },
      ];
      expect(items.map(({ errors }) => errors)).toEqual([duplicate, duplicate]);
    },
  );

  test.each(librariesOn(kind))('%s gets a warning for a write that does not join', async (name) => {
    const service = host.services[name];
    tasklet = async () => {
      await service.claim(1000);
      await service.transaction((inner) => inner.insert([{ id: 1000, code: 1000 }]));
    };
    const { warnings } = completed(await host.run('tasklet'));
    const about = (table) => new RegExp(`^work: INSERT INTO \\S*${table}\\S* ran outside .* joinTransaction\\(`, 'i');
    expect(warnings).toEqual([`code_${name}`, `item_${name}`].map((table) => expect.stringMatching(about(table))));
    await query(url, `DELETE FROM item_${name} WHERE id = 1000`);
  });

  // On SQLite, such a transaction would hold the only write lock.
  test.runIf(kind !== 'sqlite').each(librariesOn(kind))(
    '%s gets a warning for a transaction around the run',
    async (name) => {
      let outer, surrounding;
      onTestFinished(() => (aroundRun = undefined));
      aroundRun = (next) => {
        surrounding = host.services[name].transaction((service) => {
          outer = service;
          return next();
        });
        return surrounding;
      };
      tasklet = (run) => joinTransaction(run, () => outer.claim(1001)).then(() => {});
      const { warnings } = completed(await host.run('tasklet'));
      await surrounding;
      expect(warnings).toEqual([expect.stringMatching(/ran outside .* opened before joinTransaction/)]);
    },
  );

  test.runIf(kind === 'postgres')(
    'a createMany that Prisma splits in a transaction of its own is rolled back',
    async () => {
      tasklet = async (run) => {
        const rows = range(20_000, 2000).map((id) => ({ id, code: id }));
        expect(await joinTransaction(run, () => host.services.prisma.insert(rows))).toEqual({ count: 20_000 });
        throw new Error('after the rows');
      };
      expect((await host.run('tasklet')).exitDescription).toBe('after the rows');
      expect((await idsIn('item_prisma')).filter((id) => id >= 2000)).toEqual([]);
    },
  );
});
