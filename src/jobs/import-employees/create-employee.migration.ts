import { type QueryRunner, Table } from 'typeorm';
import { textColumn } from '../../sql.js';

export class CreateEmployee {
  readonly name = 'create-employee';

  async up(runner: QueryRunner): Promise<void> {
    const columns = [
      textColumn(runner, 'instanceId', { length: '16', isPrimary: true }),
      textColumn(runner, 'id', { length: '255', isPrimary: true }),
      ...['name', 'city', 'designation'].map((name) => textColumn(runner, name)),
      { name: 'joiningYear', type: 'integer' },
      { name: 'terminationYear', type: 'integer', isNullable: true },
      { name: 'tenure', type: 'integer', isNullable: true },
    ];
    await runner.createTable(new Table({ name: 'employee', columns }), true);
  }
}
