import { expect, test } from 'vitest';
import { describeOnMysql8 } from '../support/databases.js';
import { employeeRow, employeesCsv } from '../support/employees.js';
import { startProcess } from '../support/process.js';

describeOnMysql8('the built server', ({ create }) => {
  test('logs in with a password over TLS, and runs a launch to its end', async () => {
    const server = await startProcess({ DATABASE_URL: await create() });
    const file = employeesCsv(employeeRow(1, 'Zoë 🙂'), employeeRow(2), employeeRow(1, 'Twin'));
    const { id, status, totals } = await server.launch('import-employees', file, { skipLimit: 1 });
    expect([status, totals.written]).toEqual(['COMPLETED', 2]);
    expect(await server.all(`/executions/${id}/items`)).toMatchObject([{ name: 'Zoë 🙂' }, { name: 'Name 2' }]);
    expect(await server.all(`/executions/${id}/rejects`)).toMatchObject([{ line: 4, errors: [{ field: 'id' }] }]);
    await server.kill();
  });
});
