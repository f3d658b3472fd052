import type { FindOptionsWhere, ObjectLiteral } from 'typeorm';
import type { UndoSteps } from '../../../core/builder/job-builder.js';
import { ConstraintError, RecordError } from '../../../core/errors.js';
import { BadRecord } from '../../../core/reader.js';
import type { JobTypes, StepRun } from '../../../core/run.js';
import type { Database } from '../../../database/database.js';
import { translateDriverError } from '../../../database/driver-errors.js';
import { joinSql, type Sql } from '../../../database/sql-text.js';
import { asSqlTransaction } from '../../../database/sql-transaction.js';
import type { ColumnKind, Table } from '../../../database/table.js';
import { describeEntity, type EntityClass } from '../entity-model.js';
import { entityReader } from '../read/entity-reader.js';
import { withColumnRules } from '../write/column-values.js';
import { entityField } from '../write/entity-fields.js';
import type { Field } from '../write/fields.js';

type Item = Record<string, unknown>;

/** A stored value of these kinds need not equal the one that was written, or cannot be compared at all. */
const UNCOMPARED_KINDS: readonly ColumnKind[] = ['float', 'json', 'other'];

/** Where a launch's rows are, and which step wrote them. */
export interface EntityUndoOptions<Entity> {
  /** The property that holds `run.instanceId`. */
  readonly instanceColumn: keyof Entity & string;
  /** The step that inserts the rows. Its items must bring their primary key. */
  readonly step: string;
}

/**
 * For a job's `undo`, where each launch inserts rows of its own into the repository's database. Nothing is recorded, so
 * the load costs no more. The undo runs the step's reader and processors again, and deletes each row that still equals
 * its item. The launch's other rows are left alone and become rejects.
 *
 * @example
 * builder.undo(entityUndo(Employee, { instanceColumn: 'instanceId', step: 'load' }));
 */
export function entityUndo<Entity extends ObjectLiteral, T extends JobTypes>(
  entity: EntityClass<Entity>,
  { instanceColumn, step }: NoInfer<EntityUndoOptions<Entity>>,
): UndoSteps<T> {
  const message = `this row has changed since it was loaded or is referred to, and was left alone`;
  const reportRest: UndoSteps<T> = (flow) =>
    flow.step('report', (builder) =>
      builder
        .read(({ instanceId }) => {
          const where = { [instanceColumn]: instanceId } as FindOptionsWhere<Entity>;
          return entityReader<Entity>(entity, { where });
        })
        .process(() => new BadRecord(new ConstraintError(message)))
        .write(() => () => {})
        .skip({ on: [RecordError], limit: Infinity }),
    );
  const open = async (run: StepRun) => {
    const { database, metadata, table } = await describeEntity(run, entity, {});
    const fields = metadata.columns
      .filter(({ isVirtualProperty, isInsert }) => !isVirtualProperty && isInsert)
      .map((column) => {
        const field = withColumnRules(entityField(database, table, column), table, database.dialect, run);
        return column.propertyPath === instanceColumn ? { ...field, get: () => run.instanceId } : field;
      })
      .filter(({ column }) => table.primaryKey.includes(column.name) || !UNCOMPARED_KINDS.includes(column.kind));
    const deleter = new EqualRowDeleter(database, table, fields, await unreferencedCondition(database, table), run);
    return (items: readonly unknown[]) => deleter.delete(items as Item[]);
  };
  return Object.assign(reportRest, { replay: { step, open }, findsTargets: true });
}

/** The end of a WHERE clause that leaves out rows which others refer to. ON DELETE CASCADE would delete those too. */
async function unreferencedCondition(database: Database, table: Table): Promise<string> {
  const { catalog, syntax } = database.dialect;
  const referrers = await database.use((manager) => catalog.listReferrers(manager, table));
  const conditions = referrers.map(({ tableSql, columns, parentColumns }) => {
    const pairs = columns.map(
      (name, part) => `${table.sql}.${syntax.quote(parentColumns[part]!)} = r.${syntax.quote(name)}`,
    );
    return ` AND NOT EXISTS (SELECT 1 FROM ${tableSql} r WHERE ${pairs.join(' AND ')})`;
  });
  return conditions.join('');
}

/** Deletes the rows that equal items, in the chunk's transaction. */
class EqualRowDeleter {
  constructor(
    private readonly database: Database,
    private readonly table: Table,
    private readonly fields: readonly Field[],
    private readonly furtherCondition: string,
    private readonly run: StepRun,
  ) {}

  /** Tells for each item whether it had a row. One with a value that the table refuses was never stored. */
  async delete(items: readonly Item[]): Promise<boolean[]> {
    const transaction = asSqlTransaction(this.run.transaction);
    try {
      return await this.database.use(() => transaction.savepoint(() => this.deleteAll(items)));
    } catch (error) {
      if (!(translateDriverError(error) instanceof RecordError)) {
        throw error;
      }
      if (items.length === 1) {
        return [false];
      }
      const middle = Math.floor(items.length / 2);
      const firstHalf = await this.delete(items.slice(0, middle));
      return [...firstHalf, ...(await this.delete(items.slice(middle)))];
    }
  }

  private async deleteAll(items: readonly Item[]): Promise<boolean[]> {
    // Items that have their nulls and gaps in the same places share a statement.
    const itemsByShape = new Map<string, Item[]>();
    for (const item of items) {
      const shape = this.fields.map(({ get }) => shapeOf(get(item))).join();
      const group = itemsByShape.get(shape) ?? [];
      group.push(item);
      itemsByShape.set(shape, group);
    }
    const writer = await asSqlTransaction(this.run.transaction).bulkWriter();
    const deleted = new Set<Item>();
    for (const group of itemsByShape.values()) {
      const counts = await writer.runForEach(this.statementFor(group[0]!), group);
      for (const item of group.filter((_, index) => counts[index]! > 0)) {
        deleted.add(item);
      }
    }
    return items.map((item) => deleted.has(item));
  }

  private statementFor(item: Item): Sql<Field['get']> {
    const conditions = this.fields.flatMap(({ column, get }): Sql<Field['get']>[] => {
      const name = this.database.dialect.syntax.quote(column.name);
      const shape = shapeOf(get(item));
      if (shape === 'absent' && !this.table.primaryKey.includes(column.name)) {
        return [];
      }
      return [shape === 'given' ? [`${name} = `, { value: get }] : [`${name} IS NULL`]];
    });
    return [`DELETE FROM ${this.table.sql} WHERE `, ...joinSql(conditions, ' AND '), this.furtherCondition];
  }
}

function shapeOf(value: unknown): 'absent' | 'null' | 'given' {
  if (value === undefined) {
    return 'absent';
  }
  return value === null ? 'null' : 'given';
}
