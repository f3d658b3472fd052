import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { TypeOrmModule } from '@nestjs/typeorm';
import { DataSource } from 'typeorm';
import { expect, it } from 'vitest';
import { connectionOptions } from '../../src/database/connection-options.js';
import { BATCH_ENTITIES, job, JobSchedules } from '../../src/index.js';
import { ImportEmployeesModule, TablesModule } from '../../src/jobs.js';
import { Employee } from '../../src/jobs/import-employees/employee.entity.js';
import { startJobs } from '../support/app.js';
import { describeEachDatabase, query, temporaryFolder } from '../support/databases.js';

const EMPLOYEES =
  'id,name,city,designation,joiningYear,terminationYear\n1,Ada,Leeds,Cook,2001,\n2,Bo,York,Clerk,soon,\n';
const LIST_TABLES = {
  sqlite: "SELECT name FROM sqlite_master WHERE type = 'table'",
  postgres:
    "SELECT schemaname || '.' || tablename AS name FROM pg_tables WHERE schemaname !~ '^(pg_|information_schema)'",
  mysql: 'SELECT table_name AS name FROM information_schema.tables WHERE table_schema = DATABASE()',
};

async function startHost(url, options) {
  const settings = { ...connectionOptions(url), entities: [...BATCH_ENTITIES, Employee], ...options };
  const dataSource = await new DataSource(settings).initialize();
  const typeOrm = TypeOrmModule.forRootAsync({ useFactory: () => settings, dataSourceFactory: () => dataSource });
  let failures = 1;
  const failOnce = () => {
    if (failures-- > 0) throw new Error('Once');
  };
  const jobs = [
    job('parent').step('run', (step) => step.job('child')),
    job('child')
      .step('parts', (step) => step.partition([1, 2]).tasklet(() => {}))
      .step('check', (step) => step.tasklet(failOnce)),
  ];
  return startJobs(jobs, { dataSource }, { imports: [typeOrm, ImportEmployeesModule, TablesModule] });
}

describeEachDatabase("a host's schema and entityPrefix", (databases) => {
  it('hold for every table, so that repositories in one database stay apart', async () => {
    const url = await databases.create();
    const file = join(temporaryFolder(), 'staff.csv');
    writeFileSync(file, EMPLOYEES);
    // The long prefix would make the names of some indexes too long.
    const hosts = [{ entityPrefix: 'shop_' }, { entityPrefix: 'a_very_long_prefix_of_a_warehouse_' }];
    if (databases.kind === 'postgres') {
      await query(url, 'CREATE SCHEMA "Sales"');
      hosts.push({ schema: 'Sales' }, { schema: 'Sales', entityPrefix: 'Eu_' });
    }

    for (const options of hosts) {
      const app = await startHost(url, options);
      const caller = { name: 'ann', role: 'user' };
      const imported = await app.run('import-employees', { files: { file }, caller });
      expect(imported.totals).toEqual({ records: 2, written: 1, filtered: 0, rejected: 1 });
      expect((await app.operator.items(imported.id)).items).toMatchObject([{ name: 'Ada' }]);
      expect((await app.operator.rejects(imported.id)).items).toMatchObject([{ line: 3 }]);

      const failed = await app.run('parent', { caller });
      expect(failed.status).toBe('FAILED');
      expect((await app.restart(failed.id)).status).toBe('COMPLETED');
      await app.operator.delete(imported.id);
      await app.module.get(JobSchedules).put('nightly', { job: 'child', cron: '0 0 29 2 *' });
      expect((await app.operator.list()).items).toHaveLength(4);

      if (options.entityPrefix) {
        const parameters = { table: `${options.entityPrefix}chunkwise_job_execution`, schema: options.schema };
        expect((await app.run('export-table', { parameters })).exitDescription).toContain("is the job repository's");
      }
      await app.close();
    }

    const restarted = await startHost(url, hosts.at(-1));
    expect((await restarted.operator.list({ job: 'parent' })).items).toHaveLength(2);
    await restarted.close();

    const tables = (await query(url, LIST_TABLES[databases.kind])).map(({ name }) => name);
    const defaultSchema = databases.kind === 'postgres' ? 'public.' : '';
    const starts = hosts.map(({ schema, entityPrefix = '' }) => (schema ? `${schema}.` : defaultSchema) + entityPrefix);
    expect(new Set(tables.map((name) => name.replace(/(chunkwise_\w+|employee)$/, '')))).toEqual(new Set(starts));
  });
});
