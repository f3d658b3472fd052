import { type QueryRunner, Table } from 'typeorm';
import { textColumn } from '../../sql.js';

export class CreateClaims {
  readonly name = 'create-claims';

  async up(runner: QueryRunner): Promise<void> {
    const key = [
      textColumn(runner, 'instanceId', { length: '16', isPrimary: true }),
      textColumn(runner, 'claimId', { length: '255', isPrimary: true }),
    ];
    const audit = [textColumn(runner, 'file'), { name: 'line', type: 'integer' }, textColumn(runner, 'raw')];
    const service = [
      { name: 'position', type: 'integer', isPrimary: true },
      textColumn(runner, 'serviceCode'),
      textColumn(runner, 'memberId'),
      { name: 'serviceDate', type: 'date' },
    ];
    await runner.createTable(new Table({ name: 'claim_audit', columns: [...key, ...audit] }), true);
    await runner.createTable(new Table({ name: 'claim_service', columns: [...key, ...service] }), true);
  }
}
