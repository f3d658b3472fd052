import { existsSync, readFileSync } from 'node:fs';
import { Injectable, Module } from '@nestjs/common';
import { TypeOrmModule } from '@nestjs/typeorm';
import { Column, Entity, PrimaryGeneratedColumn } from 'typeorm';
import { expect, it, onTestFinished } from 'vitest';
import { BatchJob, job, JobOperator, RecordError } from '../../src/index.js';
import { jsonLinesWriter } from '../../src/files.js';
import { entityWriter } from '../../src/sql.js';
import { ImportEmployeesModule } from '../../src/jobs.js';
import { jobTester } from '../../src/testing.js';
import { jobProvider } from '../support/app.js';
import { describeEachDatabase, sqliteDatabases } from '../support/databases.js';

@Entity('price')
class Price {
  @PrimaryGeneratedColumn() id: number;
  @Column({ type: 'integer' }) cents: number;
}

@Injectable()
class Rates {
  of = (amount) => amount * 100;
}

const range = (length) => Array.from({ length }, (_, index) => index + 1);

@BatchJob()
class PricesJob {
  constructor(private readonly rates: Rates) {}

  define() {
    return job('prices')
      .step('count', (step) => step.tasklet(({ jobContext }) => void (jobContext.count = 10)))
      .step('load', (step) =>
        step
          .read(({ jobContext }) => range(jobContext.count))
          .process((amount) => ({ cents: this.rates.of(amount) }))
          .write(() => entityWriter(Price))
          .chunk({ size: 3 }),
      );
  }
}

@Module({ imports: [TypeOrmModule.forFeature([Price])], providers: [Rates, PricesJob] })
class PricesModule {}

async function start(options) {
  const tester = await jobTester(options);
  onTestFinished(() => tester.close());
  return tester;
}

const withJobs = (...jobs) => start({ providers: jobs.map(jobProvider) });
const centsIn = async ({ dataSource }) =>
  (await dataSource.manager.find(Price, { order: { id: 'ASC' } })).map(({ cents }) => cents);

describeEachDatabase('jobTester', (databases) => {
  it('goes on after each crash under the same id, and neither loses nor doubles a row', async () => {
    const tester = await start({ imports: [PricesModule], databaseUrl: await databases.create(), synchronize: true });
    const execution = await tester.run('prices', { crashAfterChunk: [1, 2, 4] });
    expect(execution).toMatchObject({ status: 'COMPLETED', jobContext: { count: 10 }, totals: { written: 10 } });
    expect(await centsIn(tester)).toEqual(range(10).map((amount) => amount * 100));
    expect((await tester.get(JobOperator).list()).items).toHaveLength(1);
  });
});

@Entity('discount')
class Discount {
  @PrimaryGeneratedColumn() id: number;
  @Column({ type: 'integer' }) percent: number;
}

class CreateDiscount {
  up = (runner) =>
    runner.query('CREATE TABLE discount (id integer PRIMARY KEY, percent integer CHECK (percent < 100))');
}

class SeedPrice {
  up = (runner) => runner.query('INSERT INTO price (cents) VALUES (7)');
}

@BatchJob({ migrations: [SeedPrice, CreateDiscount] })
class DiscountsJob {
  define = () =>
    job('discounts').step('load', (step) =>
      step
        .read(() => [{ percent: 10 }, { percent: 200 }])
        .write(() => entityWriter(Discount))
        .skip({ on: [RecordError], limit: 1 }),
    );
}

it("leaves a table to the job's migration that makes it, and makes the others", async () => {
  const tester = await start({ providers: [DiscountsJob], entities: [Discount, Price] });
  expect((await tester.run('discounts')).totals).toMatchObject({ written: 1, rejected: 1 });
  expect(await centsIn(tester)).toEqual([7]);
});

it("says what to do when synchronize has made a migration's table in the user's own database", async () => {
  const databaseUrl = await sqliteDatabases.create();
  await expect(
    jobTester({ providers: [DiscountsJob], entities: [Discount, Price], databaseUrl, synchronize: true }),
  ).rejects.toThrow(/migrations of the job discounts failed.*discount already exists.*\{ synchronize: false \}/);
});

it('runs one step with a stand-in and the context that it is given', async () => {
  const tester = await start({ imports: [PricesModule], overrides: [{ provide: Rates, useValue: { of: (n) => -n } }] });
  const { steps } = await tester.runStep('prices', 'load', { jobContext: { count: 4 }, crashAfterChunk: 1 });
  expect(steps).toMatchObject([{ name: 'load', status: 'COMPLETED' }]);
  expect(await centsIn(tester)).toEqual([-1, -2, -3, -4]);
  await expect(tester.runStep('prices', 'lod')).rejects.toThrow('prices has no step "lod". There are: count, load.');
});

it('shows up a writer that keeps items until it is closed', async () => {
  const saved = [];
  const hoarder = () => {
    const kept = [];
    return { write: (items) => void kept.push(...items), close: () => void saved.push(...kept) };
  };
  const tester = await withJobs(
    job('hoard').step('s', (step) =>
      step
        .read(() => range(5))
        .write(hoarder)
        .chunk({ size: 2 }),
    ),
  );
  await tester.run('hoard', { crashAfterChunk: 1 });
  expect(saved).toEqual([3, 4, 5]);
});

it('crashes among partitions, runs a child job, and deletes the files on closing', async () => {
  const parts = job('parts').step('write', (step) =>
    step
      .partition(() => ['a', 'b', 'c'])
      .read(() => range(6).map((n) => ({ n })))
      .write(({ partition }) => jsonLinesWriter({ name: `${partition}.jsonl` }))
      .chunk({ size: 2 }),
  );
  const tester = await withJobs(
    parts,
    job('parent').step('child', (step) => step.job('parts')),
  );
  const { files, totals } = await tester.run('parts', { crashAfterChunk: [2, 7] });
  const whole = range(6)
    .map((n) => `{"n":${n}}\n`)
    .join('');
  expect([totals.written, ...files.map(({ path }) => readFileSync(path, 'utf8'))]).toEqual([18, whole, whole, whole]);
  expect((await tester.run('parent')).status).toBe('COMPLETED');
  await tester.close();
  expect(existsSync(files[0].path)).toBe(false);
});

it('returns a failure, restarts it, and refuses a crash that never came', async () => {
  const tester = await start({ imports: [ImportEmployeesModule] });
  const content = 'id,name,city,designation,joiningYear,terminationYear\n1,A,B,C,soon,\n2,A,B,C,2000,\n';
  const files = { file: { name: 'staff.csv', content } };
  const failed = await tester.run('import-employees', { files, parameters: { skipLimit: 0 } });
  expect(failed.status).toBe('FAILED');
  const { status, rejects } = await tester.restart(failed.id, { parameters: { skipLimit: 1 } });
  expect([status, rejects]).toMatchObject(['COMPLETED', [{ line: 2, errors: [{ field: 'joiningYear' }] }]]);
  await expect(tester.run('import-employees', { files, crashAfterChunk: 2 })).rejects.toThrow(
    'There was no chunk 2 to crash after: the run ended as COMPLETED after 1.',
  );
});
