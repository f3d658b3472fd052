import { ConstraintError, FatalError, InvalidRecordError } from '../../../core/errors.js';
import { stringifyWithBigInts } from '../../../core/json.js';
import type { JobRun } from '../../../core/run.js';
import type { Database } from '../../../database/database.js';
import { groupByGivenColumns, type Rows } from '../../../database/rows.js';
import { joinSql, type Sql } from '../../../database/sql-text.js';
import { JournalIndex, openJournal } from '../../../database/undo-journals.js';
import type { BulkWriter } from '../../../database/writing.js';
import type { DataSourceOption } from '../source.js';
import { hasValue } from '../write/by-key.js';
import type { Field } from '../write/fields.js';
import type { WriteModeOptions } from '../write/modes.js';
import type { TableMapping } from '../write/table-mapping.js';
import type { WriteItems } from '../write/write-items.js';
import { JournalTables } from './journal-tables.js';

type Item = Record<string, unknown>;
type Statement = Sql<() => unknown>;

const KEYS_PER_STATEMENT = 400;

/** Makes a write also record, in its own transaction, the rows that it finds and the rows that it leaves. */
export async function withUndoRecords(
  { run, database }: { run: JobRun; database: Database },
  mapping: TableMapping,
  { mode = 'insert', dataSource }: WriteModeOptions & DataSourceOption,
  write: WriteItems,
): Promise<WriteItems> {
  const { table } = mapping;
  const { key, keyFields } = journalKeyOf(mapping, mode);
  const { instanceId } = run;
  const journal = await openJournal(database, { instanceId, table, key }, (created) =>
    run.resolve(JournalIndex).add(instanceId, { ...created, dataSource }),
  );
  const tables = await JournalTables.open(database, journal, table);
  const unrecorded = table.columns.find((column) => !column.computed && !tables.columns.includes(column));
  if (unrecorded) {
    throw new FatalError(
      `${table.name} has gained the column "${unrecorded.name}" since this launch began, so it could not be undone. Launch anew.`,
    );
  }
  const recorder = new Recorder(tables, keyFields);
  // Where an insert of a key that is taken may pass, the row that was there must not count as the launch's own.
  const mayFindRows =
    mode !== 'insert' || table.resolvesConflicts || table.hasInsertRules || table.insertTriggers?.length;

  // `refuse` is not passed on, since the row that a refused item clashes with would be recorded as the item's own.
  return async (writer, items, position) => {
    assertNoNullKey(keyFields, items);
    const keyed = items.filter((item) => recorder.bringsKey(item));
    if (mayFindRows) {
      await recorder.recordBefore(writer, keyed);
    }
    if (keyed.length === items.length) {
      await write(writer, items, position);
    } else {
      // Without `position`, an error names no record: its row's index would be that of a single statement.
      await write(recorder.recordingNewRows(writer), items);
    }
    await recorder.recordAfter(writer, keyed, mode !== 'update');
  };
}

/** For a check: makes a write refuse the items that `withUndoRecords` refuses for their keys. */
export function withUndoKeyCheck(
  mapping: TableMapping,
  { mode = 'insert' }: WriteModeOptions,
  write: WriteItems,
): WriteItems {
  const { keyFields } = journalKeyOf(mapping, mode);
  return async (writer, items, position) => {
    assertNoNullKey(keyFields, items);
    await write(writer, items, position);
  };
}

/** The columns by which the journal finds rows, and the fields that fill them. */
function journalKeyOf(mapping: TableMapping, mode: WriteModeOptions['mode']) {
  const key = mode === 'insert' ? mapping.table.primaryKey : mapping.key.map(({ column }) => column.name);
  const fields = [...mapping.inserted, ...mapping.key];
  return { key, keyFields: key.flatMap((name) => fields.find(({ column }) => column.name === name) ?? []) };
}

function assertNoNullKey(keyFields: readonly Field[], items: readonly object[]): void {
  for (const field of keyFields.filter(({ column }) => column.nullable)) {
    const isNull = (item: object) =>
      !hasValue(field, item) && (!field.column.hasDefault || field.get(item as Item) === null);
    if (items.some(isNull)) {
      throw new InvalidRecordError([{ field: field.name, message: 'is needed to find the row in an undo' }]);
    }
  }
}

/** Throws if the writes of this mapping could not be taken back. */
export function assertRecordable({ table, key }: TableMapping, { mode = 'insert' }: WriteModeOptions): void {
  if (table.isView) {
    throw new FatalError(`${table.name} is a view, and only writes to a table can be undone.`);
  }
  if (mode === 'delete') {
    throw new FatalError('undoable goes with the modes insert, upsert and update.');
  }
  const keyNames = key.map(({ column }) => column.name);
  const isUnique = [...table.uniqueKeys.values()].some((names) => names.every((name) => keyNames.includes(name)));
  if (mode === 'update' && !isUnique) {
    throw new FatalError(`To be undone, an update needs a unique index on (${keyNames.join(', ')}) in ${table.name}.`);
  }
}

/** Copies the rows of items from a table to its journal. */
class Recorder {
  constructor(
    private readonly tables: JournalTables,
    private readonly keyFields: readonly Field[],
  ) {}

  /** False if the database makes the item's key, or the table has none. */
  bringsKey(item: object): boolean {
    const { keyFields, tables } = this;
    const { key } = tables;
    return key.length > 0 && keyFields.length === key.length && keyFields.every((field) => hasValue(field, item));
  }

  /**
   * Keeps each row as it was before the launch first changed it. If someone else has changed it since the launch last
   * did, their version is the one to go back to.
   */
  async recordBefore(writer: BulkWriter, items: readonly object[]): Promise<void> {
    const { tables } = this;
    const { before, after, key, columnList } = tables;
    const { undoSql } = tables.dialect;
    const hasChanged = `${tables.fingerprint('t')} <> ${tables.fingerprint('a')}`;
    const isOutdated = ` AND EXISTS (SELECT 1 FROM ${after} a WHERE ${tables.sameKey('a', 't')} AND ${hasChanged})`;
    const isUnrecorded = ` AND NOT ${tables.isIn(after, 't')}`;
    for (const group of inGroups(items)) {
      const keys = this.select(tables.keyOf('t'), group);
      const rows = this.select(columnList, group);
      await execute(writer, undoSql.deleteByKeys(after, key, [...keys, isOutdated]));
      await execute(writer, undoSql.deleteByKeys(before, key, [...keys, isUnrecorded]));
      await execute(writer, [`INSERT INTO ${before} (${columnList}) `, ...rows, isUnrecorded, undoSql.lockClause]);
    }
  }

  /**
   * Refuses an item whose key finds several rows, since an undo would take them all.
   * @param mustExist Each item has a row now. One that its key does not find could never be taken back.
   */
  async recordAfter(writer: BulkWriter, items: readonly object[], mustExist: boolean): Promise<void> {
    const { after, key, columnList, dialect, table } = this.tables;
    for (const group of inGroups(items)) {
      await execute(writer, dialect.undoSql.deleteByKeys(after, key, this.select(this.tables.keyOf('t'), group)));
      const count = await execute(writer, [`INSERT INTO ${after} (${columnList}) `, ...this.select(columnList, group)]);
      const keyCount = new Set(group.map((item) => this.keyTextOf(item))).size;
      if (mustExist ? count === keyCount : count <= keyCount) {
        continue;
      }
      if (group.length === 1) {
        const field = this.keyFields.map(({ name }) => name).join(', ');
        const problem =
          count === 0 ? `is not stored in ${table.name} as it is given` : `fits several rows of ${table.name}`;
        throw new ConstraintError([{ field, message: `${problem}, so an undo could not find the row` }]);
      }
      // The database may also have taken two different texts for one key.
      for (const item of group) {
        await this.recordAfter(writer, [item], mustExist);
      }
    }
  }

  /** Wraps a writer, so that it records each row without a key as it inserts it. */
  recordingNewRows(writer: BulkWriter): BulkWriter {
    const { key, after, columnList, dialect } = this.tables;
    const hasKey = ({ columns }: Rows) =>
      key.length > 0 && key.every((name) => columns.some((each) => each.name === name));
    const insertAndRecord = (rows: Rows) => dialect.undoSql.insertAndRecord(writer, rows, after, columnList);
    return {
      async insert(slices) {
        for (const rows of groupByGivenColumns(slices)) {
          await (hasKey(rows) ? writer.insert([rows]) : insertAndRecord(rows));
        }
      },
      upsert: (rows, upsert) => (hasKey(rows) ? writer.upsert(rows, upsert) : insertAndRecord(rows)),
      runForEach: (statement, items) => writer.runForEach(statement, items),
      advanceSequence: writer.advanceSequence?.bind(writer),
    };
  }

  /** Selects from the rows that have the items' keys. The table has the alias `t`. */
  private select(list: string, items: readonly object[]): Statement {
    const { keyFields, tables } = this;
    const names = keyFields.map(({ column }) => `t.${tables.dialect.syntax.quote(column.name)}`);
    const keys = items.map((item) => keyFields.map(({ get }): Statement => [{ value: () => get(item as Item) }]));
    const start = `SELECT ${list} FROM ${tables.table.sql} t WHERE `;
    if (names.length === 1) {
      return [start, `${names[0]} IN (`, ...joinSql(keys.flat(), ', '), ')'];
    }
    const conditions = keys.map((values) =>
      joinSql(
        values.map((value, index) => [`${names[index]} = `, ...value]),
        ' AND ',
      ),
    );
    return [start, '(', ...joinSql(conditions, ' OR '), ')'];
  }

  private keyTextOf(item: object): string {
    return stringifyWithBigInts(this.keyFields.map(({ get }) => get(item as Item)));
  }
}

function* inGroups(items: readonly object[]): Generator<readonly object[]> {
  for (let start = 0; start < items.length; start += KEYS_PER_STATEMENT) {
    yield items.slice(start, start + KEYS_PER_STATEMENT);
  }
}

async function execute(writer: BulkWriter, statement: Statement): Promise<number> {
  const [count = 0] = await writer.runForEach(statement, [null]);
  return count;
}
