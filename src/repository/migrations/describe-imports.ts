import { type QueryRunner, Table, TableIndex } from 'typeorm';
import { textColumn } from '../../database/migrate.js';
import { addColumn } from './add-column.js';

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
