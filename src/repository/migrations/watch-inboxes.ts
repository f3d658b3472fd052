import { type QueryRunner, Table, TableIndex } from 'typeorm';
import { textColumn } from '../../database/migrate.js';

/** Stores who polls each inbox, and which files have been launched. */
export class WatchInboxes {
  readonly name = 'watch-inboxes';

  async up(runner: QueryRunner): Promise<void> {
    const inboxColumns = [
      textColumn(runner, 'name', { length: '100', isPrimary: true }),
      textColumn(runner, 'owner', { length: '16' }),
      { name: 'lease_until', type: 'bigint' },
      textColumn(runner, 'report'),
    ];
    await runner.createTable(new Table({ name: 'chunkwise_inbox', columns: inboxColumns }), true);

    const fileColumns = [
      textColumn(runner, 'id', { length: '64', isPrimary: true }),
      textColumn(runner, 'inbox', { length: '100' }),
      textColumn(runner, 'name'),
      textColumn(runner, 'revision', { length: '16' }),
      textColumn(runner, 'version', { isNullable: true }),
      textColumn(runner, 'sha256', { length: '64', isNullable: true }),
      textColumn(runner, 'execution_id', { length: '16', isNullable: true }),
      { name: 'launched_at', type: 'bigint', isNullable: true },
    ];
    const indices = [new TableIndex({ name: 'chunkwise_inbox_file_latest', columnNames: ['inbox', 'launched_at'] })];
    await runner.createTable(new Table({ name: 'chunkwise_inbox_file', columns: fileColumns, indices }), true);
  }
}
