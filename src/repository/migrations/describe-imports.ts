import { type QueryRunner, Table, type TableColumnOptions, TableIndex } from 'typeorm';
import { dataSourceOf } from '../../database/data-source-of.js';
import { textColumn } from '../../database/migrate.js';

const INPUTS = 'chunkwise_input';
const EXECUTIONS = 'chunkwise_job_execution';
const SUBJECT_INDEX = `${EXECUTIONS}_subject_instance_id`;

/** Stores what an execution is for, what its files hold, and which rejects belong to a chunk that was rolled back. */
export class DescribeImports {
  readonly name = 'describe-imports';

  async up(runner: QueryRunner): Promise<void> {
    const nullable = (name: string, length?: string) => textColumn(runner, name, { length, isNullable: true });
    const columns = [
      textColumn(runner, 'instance_id', { length: '16', isPrimary: true }),
      { name: 'file_index', type: 'bigint', isPrimary: true },
      nullable('content_key', '64'),
      nullable('loaded_by', '16'),
      nullable('header_key', '64'),
      nullable('column_map'),
      nullable('description'),
    ];
    const indices = ['content_key', 'header_key'].map(
      (column) => new TableIndex({ name: `${INPUTS}_${column}`, columnNames: [column, 'instance_id'] }),
    );
    await runner.createTable(new Table({ name: INPUTS, columns, indices }), true);

    await addColumn(runner, EXECUTIONS, nullable('purpose', '16'));
    await addColumn(runner, EXECUTIONS, nullable('subject_id', '16'));
    await addColumn(runner, EXECUTIONS, nullable('subject_instance_id', '16'));
    await addColumn(runner, 'chunkwise_reject', nullable('uncommitted_in', '64'));
    const executions = await runner.getTable(EXECUTIONS);
    if (!executions?.indices.some(({ name }) => name === SUBJECT_INDEX)) {
      await runner.query(`CREATE INDEX ${SUBJECT_INDEX} ON ${EXECUTIONS} (subject_instance_id)`);
    }
  }
}

/** Adds a nullable column of limited text, unless it is there. TypeORM's `addColumn` would copy the table on SQLite. */
async function addColumn(runner: QueryRunner, table: string, column: TableColumnOptions): Promise<void> {
  const { name, type, length, charset, collation } = column;
  if (await runner.hasColumn(table, name)) {
    return;
  }
  const characterSet = charset ? ` CHARACTER SET ${charset}` : '';
  const order = collation ? ` COLLATE ${dataSourceOf(runner).driver.escape(collation)}` : '';
  await runner.query(`ALTER TABLE ${table} ADD COLUMN ${name} ${type}(${length})${characterSet}${order}`);
}
