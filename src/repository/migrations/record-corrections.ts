import { type QueryRunner, Table } from 'typeorm';
import { textColumn } from '../../database/migrate.js';
import { addColumn } from './add-column.js';

/** Stores which records corrections have loaded, and which rejects these stand for. */
export class RecordCorrections {
  readonly name = 'record-corrections';

  async up(runner: QueryRunner): Promise<void> {
    const columns = [
      textColumn(runner, 'instance_id', { length: '16', isPrimary: true }),
      textColumn(runner, 'fingerprint', { length: '32', isPrimary: true }),
      textColumn(runner, 'id', { length: '16', isPrimary: true }),
      textColumn(runner, 'correction_instance_id', { length: '16' }),
      { name: 'is_loaded', type: 'boolean' },
    ];
    await runner.createTable(new Table({ name: 'chunkwise_correction', columns }), true);
    await addColumn(runner, 'chunkwise_reject', textColumn(runner, 'corrected_by', { length: '16', isNullable: true }));
  }
}
