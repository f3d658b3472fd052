import { type QueryRunner, Table, type TableColumnOptions, TableIndex } from 'typeorm';
import { textColumn } from '../../database/migrate.js';

const NULLABLE = { isNullable: true };
const PRIMARY = { isPrimary: true };

/** Makes the tables for the logs of runs and for notifications. */
export class AddLogsAndNotifications {
  readonly name = 'add-logs-and-notifications';

  async up(runner: QueryRunner): Promise<void> {
    const text = (name: string, options?: Partial<TableColumnOptions>) => textColumn(runner, name, options);
    const id = (name: string, options?: Partial<TableColumnOptions>) => text(name, { length: '16', ...options });
    const integer = (name: string, options?: Partial<TableColumnOptions>) => ({ name, type: 'bigint', ...options });

    const logColumns = [
      id('instance_id', PRIMARY),
      id('execution_id', PRIMARY),
      text('id', { length: '32', ...PRIMARY }),
      integer('logged_at'),
      text('level', { length: '16' }),
      text('step', NULLABLE),
      text('message'),
      text('stack', NULLABLE),
    ];
    await runner.createTable(new Table({ name: 'chunkwise_log', columns: logColumns }), true);

    const columns = [
      id('id', PRIMARY),
      id('instance_id', NULLABLE),
      id('execution_id', NULLABLE),
      text('endpoint', { length: '255' }),
      text('type', { length: '64' }),
      text('body'),
      integer('attempts'),
      integer('created_at'),
      integer('next_attempt_at', NULLABLE),
      integer('delivered_at', NULLABLE),
      text('last_problem', NULLABLE),
    ];
    const indices = [
      new TableIndex({ name: 'chunkwise_notification_instance_id', columnNames: ['instance_id'] }),
      new TableIndex({ name: 'chunkwise_notification_due', columnNames: ['endpoint', 'next_attempt_at', 'id'] }),
    ];
    await runner.createTable(new Table({ name: 'chunkwise_notification', columns, indices }), true);
  }
}
