import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { totals } from '../importing/follow-ups.js';
import { completed, range } from '../sql/support.js';
import { startApp } from '../support/app.js';
import { commandLine } from '../support/cli.js';
import { describeEachDatabase, query, temporaryFolder } from '../support/databases.js';
import { employeeRow, employeeRows, employeesCsv } from '../support/employees.js';
import { startProcess, until } from '../support/process.js';

const COUNT = 1200;

describeEachDatabase('Through SIGKILL', ({ create }) => {
  test('a recorded load, a correction and undos are exact', async () => {
    const [url, otherUrl] = [await create(), await create()];
    const tuples = range(COUNT / 2).map((id) => `(${id * 2}, 0)`);
    await query(
      otherUrl,
      'CREATE TABLE stock (id integer PRIMARY KEY, amount integer)',
      `INSERT INTO stock VALUES ${tuples}`,
      'CREATE TABLE visit (id integer)',
    );
    const stock = () => query(otherUrl, 'SELECT * FROM stock ORDER BY id');
    const before = await stock();
    const settings = { DATA_DIR: temporaryFolder(), DATABASE_URL: url, DATA_SOURCES: `other=${otherUrl}` };
    let server = await startProcess(settings);
    const post = ({ id }, path) => server.http.post(`/executions/${id}/${path}`);
    /** Kills the server while all the runs are under way, and lets another finish them. */
    async function killDuring(requests) {
      const ids = (await Promise.all(requests)).map((response) => (response.body ?? response).id);
      const states = () => Promise.all(ids.map((id) => server.execution(id)));
      const seen = await until(async () => {
        const executions = await states();
        return executions.every((execution) => execution.totals.records > 0) && executions;
      });
      await server.kill();
      expect(seen.map(({ status }) => status)).toEqual(ids.map(() => 'STARTED'));
      server = await startProcess(settings);
      return (await Promise.all(ids.map((id) => server.execution(id, 100)))).map(completed);
    }

    const options = { chunkSize: 15, dataSource: 'other', undoable: true };
    const { id: employeesId } = await server.launch('import-employees', employeesCsv(...employeeRows(COUNT)), {
      chunkSize: 15,
    });
    const visits = await server.launch('import-table', 'id\nx\n', { ...options, table: 'visit' });
    const amounts = `id,amount\n${range(COUNT)
      .map((id) => `${id},1\n`)
      .join('')}`;
    const corrections = Buffer.from(
      `id\n${range(COUNT)
        .map((id) => id % 500)
        .join('\n')}\n`,
    );
    const [load, correction] = await killDuring([
      server.launch('import-table', amounts, { ...options, table: 'stock', mode: 'upsert' }, { wait: 0 }),
      post(visits, 'corrections').attach('file', corrections, 'a.csv'),
    ]);
    expect([load.totals, correction.totals]).toEqual([totals(COUNT), totals(COUNT)]);
    expect(await query(otherUrl, 'SELECT id FROM visit')).toHaveLength(COUNT);

    await query(otherUrl, 'UPDATE stock SET amount = 7 WHERE id = 2');
    await query(url, `UPDATE employee SET city = 'Oslo' WHERE id = '${COUNT}'`);
    const undos = await killDuring([post(load, 'undo'), post({ id: employeesId }, 'undo')]);
    expect(undos.map((undo) => undo.totals)).toEqual([totals(COUNT - 1, 0, 1), totals(COUNT - 1, 0, 1)]);
    expect(await stock()).toEqual([{ id: 2, amount: 7 }, ...before.slice(1)]);
    expect(await query(url, 'SELECT city FROM employee')).toEqual([{ city: 'Oslo' }]);
    completed((await post(visits, 'undo').set('Prefer', 'wait=100')).body);
    expect(await query(otherUrl, 'SELECT id FROM visit')).toEqual([]);
    await server.kill();
  });
});

test.concurrent.each(['in this process', 'through a server'])('the commands correct and undo %s', async (place) => {
  const cli = commandLine(place === 'in this process' ? {} : { CHUNKWISE_URL: (await startApp()).url });
  writeFileSync(join(cli.cwd, 'staff.csv'), employeesCsv(employeeRow(1), '2,Bo,York,Clerk,soon,'));
  writeFileSync(join(cli.cwd, 'fixed.csv'), employeesCsv('2,Bo,York,Clerk,2002,'));
  const { id } = JSON.parse((await cli.run('run', 'import-employees', '--file', 'staff.csv', '--json')).stdout);
  expect((await cli.run('correct', id, '--file', 'fixed.csv')).stdout).toMatch(
    /^Correction of .*\n1 record: 1 written/,
  );
  expect((await cli.run('undo', id)).stdout).toMatch(/^Undo of .*\n2 records: 2 taken back, 0 filtered, 0 left alone/);
  expect((await cli.run('tables')).stdout).toMatch(/^employee$/m);
});
