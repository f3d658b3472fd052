import { createHash } from 'node:crypto';
import { type QueryRunner, Table, TableIndex } from 'typeorm';
import { dataSourceOf } from '../../database/data-source-of.js';
import { textColumn } from '../../database/migrate.js';

const TABLE = 'chunkwise_child_link';
const STEPS_PER_PAGE = 500;

interface StepRow {
  id: string;
  stream_key: string;
  instance_id: string;
  launched_by: string | null;
}

/** Stores which step runs which child job, and whether an admin launched an instance. */
export class LinkChildJobs {
  readonly name = 'link-child-jobs';

  async up(runner: QueryRunner): Promise<void> {
    const columns = [
      textColumn(runner, 'stream_key', { length: '64', isPrimary: true }),
      textColumn(runner, 'instance_id', { length: '16' }),
      { name: 'attempt', type: 'bigint' },
      textColumn(runner, 'child_instance_id', { length: '16' }),
    ];
    const indices = ['instance_id', 'child_instance_id'].map(
      (column) => new TableIndex({ name: `${TABLE}_${column}`, columnNames: [column] }),
    );
    await runner.createTable(new Table({ name: TABLE, columns, indices }), true);
    // TypeORM's addColumn would copy the whole table on SQLite.
    if (!(await runner.hasColumn('chunkwise_job_execution', 'launched_as_admin'))) {
      await runner.query('ALTER TABLE chunkwise_job_execution ADD COLUMN launched_as_admin boolean');
    }

    let steps = await findPossibleParentSteps(runner, '');
    while (steps.length > 0) {
      await linkToChildren(runner, steps);
      steps = await findPossibleParentSteps(runner, steps.at(-1)!.id);
    }
  }
}

/** One page of the steps that have committed nothing themselves, in instances that can still run. */
function findPossibleParentSteps(runner: QueryRunner, afterId: string): Promise<StepRow[]> {
  const sql = `SELECT s.id, s.stream_key, s.instance_id, e.launched_by
    FROM chunkwise_step_execution s JOIN chunkwise_job_execution e ON e.id = s.execution_id
    WHERE s.id > :afterId AND s.commit_count = 0 AND NOT EXISTS (
      SELECT 1 FROM chunkwise_job_execution f
      WHERE f.instance_id = s.instance_id AND f.status IN ('COMPLETED', 'ABANDONED'))
    ORDER BY s.id LIMIT ${STEPS_PER_PAGE}`;
  return query(runner, sql, { afterId });
}

/** Without a link, a child is known by its request key: a hash of the parent's owner and the step's stream key. */
async function linkToChildren(runner: QueryRunner, steps: readonly StepRow[]): Promise<void> {
  const stepsByRequestKey = new Map<string, StepRow>();
  for (const step of steps) {
    const text = JSON.stringify([step.launched_by, step.stream_key]);
    stepsByRequestKey.set(createHash('sha256').update(text).digest('hex'), step);
  }
  const children = await query<{ request_key: string; instance_id: string }>(
    runner,
    'SELECT request_key, instance_id FROM chunkwise_job_execution WHERE request_key IN (:...keys)',
    { keys: [...stepsByRequestKey.keys()] },
  );
  for (const child of children) {
    const step = stepsByRequestKey.get(child.request_key)!;
    const link = { streamKey: step.stream_key, parentId: step.instance_id, childId: child.instance_id };
    // The link may be there from another execution of the step, or from a migration that crashed.
    await query(runner, `DELETE FROM ${TABLE} WHERE stream_key = :streamKey`, link);
    // Which attempt last restarted the child is not known. Naming the first costs at most one restart too many.
    const columns = '(stream_key, instance_id, attempt, child_instance_id)';
    await query(runner, `INSERT INTO ${TABLE} ${columns} VALUES (:streamKey, :parentId, 1, :childId)`, link);
  }
}

function query<Row>(runner: QueryRunner, sql: string, parameters: object): Promise<Row[]> {
  const { driver } = dataSourceOf(runner);
  // TypeORM 0.3 requires a third argument, which 1 no longer has.
  const bind: (sql: string, parameters: object, nativeParameters: object) => [string, unknown[]] =
    driver.escapeQueryWithParameters.bind(driver);
  const [text, values] = bind(sql, parameters, {});
  return runner.manager.query<Row[]>(text, values);
}
