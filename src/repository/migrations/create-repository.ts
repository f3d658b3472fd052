import { type QueryRunner, Table, type TableColumnOptions, TableIndex, type TableIndexOptions } from 'typeorm';
import { textColumn } from '../../database/migrate.js';
import { newId } from '../ids.js';

const NULLABLE = { isNullable: true };
const PRIMARY = { isPrimary: true };

export class CreateRepository {
  readonly name = 'create-repository';

  async up(runner: QueryRunner): Promise<void> {
    const sized = (length: number) => (name: string, options?: Partial<TableColumnOptions>) =>
      textColumn(runner, name, { length: String(length), ...options });
    const [id, key, label] = [sized(16), sized(64), sized(255)];
    const text = (name: string, options?: Partial<TableColumnOptions>) => textColumn(runner, name, options);
    const integer = (name: string, options?: Partial<TableColumnOptions>) => ({ name, type: 'bigint', ...options });
    const ending = [key('status'), text('exit_code'), text('exit_description')];
    const times = [integer('started_at', NULLABLE), integer('ended_at', NULLABLE)];

    await create(
      runner,
      'chunkwise_job_instance',
      [
        id('id', PRIMARY),
        label('job_name'),
        key('identity_hash', NULLABLE),
        id('parent_id', NULLABLE),
        integer('created_at'),
      ],
      [{ columnNames: ['identity_hash'], isUnique: true }],
    );
    await create(
      runner,
      'chunkwise_job_execution',
      [
        id('id', PRIMARY),
        id('instance_id'),
        integer('attempt'),
        label('job_name'),
        label('launched_by', NULLABLE),
        ...ending,
        { name: 'stop_requested', type: 'boolean' },
        text('parameters'),
        id('upload_id', NULLABLE),
        text('files'),
        key('request_key', NULLABLE),
        key('request_hash', NULLABLE),
        integer('created_at'),
        ...times,
      ],
      [
        { columnNames: ['instance_id', 'attempt'], isUnique: true },
        { columnNames: ['request_key'], isUnique: true },
        ...['job_name', 'status', 'launched_by'].map((filter) => ({ columnNames: [filter, 'id'] })),
        { columnNames: ['upload_id'] },
      ],
    );
    await create(
      runner,
      'chunkwise_step_execution',
      [
        id('id', PRIMARY),
        id('execution_id'),
        id('instance_id'),
        integer('attempt'),
        label('name'),
        integer('pass'),
        key('stream_key'),
        key('parent_key', NULLABLE),
        text('partition_state', NULLABLE),
        integer('version'),
        ...ending,
        ...['read', 'write', 'filter', 'read_skip', 'process_skip', 'write_skip', 'commit', 'rollback'].map((what) =>
          integer(`${what}_count`),
        ),
        ...['written', 'filtered', 'rejected'].map((what) => integer(`records_${what}`)),
        text('checkpoint'),
        text('warnings'),
        { name: 'progress', type: 'float', ...NULLABLE },
        ...times,
      ],
      [{ columnNames: ['instance_id', 'name', 'pass'] }],
    );
    await create(runner, 'chunkwise_context', [
      id('instance_id', PRIMARY),
      id('scope', PRIMARY),
      label('name', PRIMARY),
      text('value'),
    ]);
    await create(runner, 'chunkwise_reject', [
      id('instance_id', PRIMARY),
      id('id', PRIMARY),
      text('step'),
      text('kind'),
      text('file', NULLABLE),
      key('layout'),
      text('record'),
    ]);
    await create(runner, 'chunkwise_file', [
      id('instance_id', PRIMARY),
      label('name', PRIMARY),
      text('path'),
      integer('size'),
      key('sha256'),
    ]);
    await create(
      runner,
      'chunkwise_work',
      [
        id('id', PRIMARY),
        id('execution_id'),
        label('job_name'),
        label('launched_by', NULLABLE),
        integer('fence'),
        integer('lease_until', NULLABLE),
        integer('place', NULLABLE),
        integer('takeovers'),
      ],
      [{ columnNames: ['execution_id'] }, { columnNames: ['job_name', 'place'], isUnique: true }],
    );
    await create(runner, 'chunkwise_schedule', [
      label('name', PRIMARY),
      id('revision'),
      id('source'),
      label('job_name'),
      text('rule'),
      { name: 'enabled', type: 'boolean' },
      integer('next_run_at', NULLABLE),
      integer('last_run_at', NULLABLE),
      id('last_execution_id', NULLABLE),
      text('last_problem', NULLABLE),
    ]);
    await create(runner, 'chunkwise_deletion', [
      id('instance_id', PRIMARY),
      text('upload_ids'),
      text('stream_keys'),
      integer('deleted_at'),
    ]);
    await create(runner, 'chunkwise_cluster', [id('id', PRIMARY), integer('swept_at')]);
    await runner.query('DELETE FROM chunkwise_cluster');
    await runner.query(`INSERT INTO chunkwise_cluster (id, swept_at) VALUES ('${newId()}', 0)`);
  }
}

/** On MySQL a table and its indexes are one statement, so a crash cannot leave the one without the others. */
function create(runner: QueryRunner, name: string, columns: TableColumnOptions[], indexes: TableIndexOptions[] = []) {
  const indices = indexes.map((index) => new TableIndex({ ...index, name: [name, ...index.columnNames].join('_') }));
  return runner.createTable(new Table({ name, columns, indices }), true);
}
