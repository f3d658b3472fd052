import fc from 'fast-check';
import { beforeAll, expect, test } from 'vitest';
import { FILE_FORMATS, type FileFormat } from '../../src/files.js';
import { completed } from '../sql/support.js';
import { startApp } from '../support/app.js';
import { query } from '../support/databases.js';

/** How many values are drawn for each type. For a longer search: PROPERTY_RUNS=500 PROPERTY_SEED=2 */
const runs = Number(process.env.PROPERTY_RUNS ?? 5);
const seed = Number(process.env.PROPERTY_SEED ?? 1);
const ROWS_PER_INSERT = 200;

/** An SQL expression. One that some formats cannot carry must be rejected there, if it does not arrive as it was. */
export type Value = string | { sql: string; notIn: readonly FileFormat[] };

export interface ColumnType {
  /** The type, as in CREATE TABLE. */
  type: string;
  /** The name that `catalogTypes` gives it, where that is not `type`. */
  catalogName?: string;
  /** Its boundary values. Null is always tried. */
  values: readonly Value[];
  /** Draws further values. */
  drawn?: fc.Arbitrary<Value>;
  /** Replaces `RoundTrip.same` for this type. */
  same?(a: string, b: string, format: FileFormat): string;
}

export interface RoundTrip {
  /**
   * Makes an empty database. The jobs reach it at `url`, with whatever unusual settings the test is about. The test
   * fills and compares the tables at `plainUrl`, after running the statements in `session`.
   */
  create(): Promise<{ url: string; plainUrl?: string; session?: readonly string[] }>;
  types: readonly ColumnType[];
  /** Lists the names of all column types that the database has. */
  catalogTypes?(url: string): Promise<string[]>;
  /** The names in the catalog that have no entry in `types`, because another test shows that they are refused. */
  refusedTypes?: readonly string[];
  /** An SQL condition that is true if two values are exactly the same or both null, and otherwise false or null. */
  same(a: string, b: string): string;
  /** An SQL expression that shows a value in the message of a failure. */
  show(column: string): string;
  formats?: readonly FileFormat[];
  /** The types share tables, to save time. Lower this where the database limits the size of a row. */
  columnsPerTable?: number;
  /** The warnings that a round trip may give. */
  allowedWarnings?: RegExp;
}

/** Each row has one value and otherwise nulls, so that a rejected value hides no other. */
interface Row {
  id: number;
  column: string;
  type: string;
  sql: string;
  notIn: readonly FileFormat[];
}

/**
 * Declares the tests of one database: tables with every type are exported to each format by `export-table`, imported
 * into empty copies by `import-table`, and compared by the database itself.
 */
export function testRoundTrips(trip: RoundTrip) {
  const tables = planTables(trip);
  let app, plainUrl, session;
  const sql = (...statements: string[]) => query(plainUrl, ...session, ...statements);

  beforeAll(async () => {
    const created = await trip.create();
    plainUrl = created.plainUrl ?? created.url;
    session = created.session ?? [];
    for (const table of tables) await sql(createTable(table.name, table), ...insertRows(table));
    app = await startApp({ DATABASE_URL: created.url });
  }, 120_000);

  if (trip.catalogTypes) {
    test('every type in the catalog is tried or refused', async () => {
      const named = [...trip.types.map(({ type, catalogName }) => catalogName ?? type), ...(trip.refusedTypes ?? [])];
      const inCatalog = await trip.catalogTypes(plainUrl);
      expect(inCatalog).not.toEqual([]);
      expect(inCatalog.filter((name) => !named.includes(name))).toEqual([]);
    });
  }

  test.each(trip.formats ?? FILE_FORMATS)(
    'every value comes back from %s as it was',
    async (format) => {
      const faults = [];
      for (const table of tables) faults.push(...(await findFaults(table, format)));
      expect(faults).toEqual([]);
    },
    120_000,
  );

  test('an undo puts every value back', async () => {
    const undo = async ({ id }) =>
      completed((await app.http.post(`/executions/${id}/undo`).set('Prefer', 'wait=100')).body);
    for (const table of tables) {
      const copy = `${table.name}_undone`;
      await sql(createTable(copy, table), `INSERT INTO ${copy} SELECT * FROM ${table.name}`);
      const nulls = Object.fromEntries(table.columns.map(({ name }) => [name, null]));
      const file = JSON.stringify(table.rows.map(({ id }) => ({ id, ...nulls })));
      const parameters = { table: copy, mode: 'upsert', undoable: true };
      const emptied = completed(await app.launch('import-table', file, parameters, { name: 'nulls.json' }));
      expect(await sql(selectChanges(trip, table, copy, 'json'))).not.toEqual([]);
      expect((await undo(emptied)).totals.written).toBe(table.rows.length);
      expect(await sql(selectChanges(trip, table, copy, 'json'))).toEqual([]);

      // This load changes nothing, so the undo compares every value with its record.
      const touched = await app.launch(
        'import-table',
        JSON.stringify(table.rows.map(({ id }) => ({ id }))),
        parameters,
      );
      expect((await undo(completed(touched))).totals.written).toBe(table.rows.length);
    }
  }, 120_000);

  async function findFaults(table, format: FileFormat): Promise<string[]> {
    const copy = `${table.name}_${format}`;
    await sql(createTable(copy, table));
    const limits = { skipLimit: table.rows.length, chunkSize: 250 };
    const exported = completed(
      await app.launch('export-table', undefined, { table: table.name, to: format, ...limits }),
    );
    const name = `${table.name}.${format}`;
    const response = await fetch(`${app.url}/executions/${exported.id}/files/${name}`);
    const file = Buffer.from(await response.arrayBuffer());
    const imported = completed(await app.launch('import-table', file, { table: copy, ...limits }, { name }));

    const faults = [...exported.warnings, ...imported.warnings].filter((text) => !trip.allowedWarnings?.test(text));
    const rowOf = (id): Row => table.rows[Number(id) - 1];
    for (const { id, name, was, became } of await sql(selectChanges(trip, table, copy, format))) {
      faults.push(`${name} in the row of ${rowOf(id).type}: ${was} became ${became}`);
    }
    const missing = await sql(`SELECT id FROM ${table.name} WHERE id NOT IN (SELECT id FROM ${copy}) ORDER BY id`);
    const rejects = [
      ...(await app.all(`/executions/${exported.id}/rejects`)),
      ...(await app.all(`/executions/${imported.id}/rejects`)),
    ];
    if (missing.length !== rejects.length)
      faults.push(`${missing.length} rows are missing, ${rejects.length} rejected`);
    for (const row of missing.map(({ id }) => rowOf(id)).filter(({ notIn }) => !notIn.includes(format))) {
      const errors = rejects.flatMap(({ errors }) => errors).filter(({ field }) => field === row.column || !field);
      const reasons = errors.slice(0, 3).map(({ message }) => message);
      faults.push(`${row.type}: ${row.sql.slice(0, 100)} is missing (${reasons.join('; ')})`);
    }
    const [{ total }] = await sql(`SELECT COUNT(*) AS total FROM ${copy}`);
    if (Number(total) + missing.length !== table.rows.length) faults.push(`${copy} has ${total} rows`);
    return faults;
  }
}

function planTables({ types, columnsPerTable = 40 }: RoundTrip) {
  const tables = [];
  for (let start = 0; start < types.length; start += columnsPerTable) {
    const columns = types.slice(start, start + columnsPerTable).map((type, index) => ({
      ...type,
      name: `c${start + index}_${type.type.replace(/\W+/g, '_').toLowerCase()}`.slice(0, 60),
    }));
    const rows = columns.flatMap(({ name, type, values, drawn }, index) =>
      [...values, ...(drawn ? fc.sample(drawn, { seed: seed + start + index, numRuns: runs }) : [])].map((value) => ({
        column: name,
        type,
        ...(typeof value === 'string' ? { sql: value, notIn: [] } : value),
      })),
    );
    tables.push({ name: `trip${tables.length}`, columns, rows: rows.map((row, index) => ({ ...row, id: index + 1 })) });
  }
  return tables;
}

function createTable(name: string, { columns }) {
  const definitions = columns.map((column) => `${column.name} ${column.type} NULL`);
  return `CREATE TABLE ${name} (id integer PRIMARY KEY, ${definitions.join(', ')})`;
}

function insertRows({ name, columns, rows }): string[] {
  return columns.flatMap((column) => {
    const tuples = rows.filter((row) => row.column === column.name).map(({ id, sql }) => `(${id}, ${sql})`);
    const statements = [];
    for (let start = 0; start < tuples.length; start += ROWS_PER_INSERT) {
      const values = tuples.slice(start, start + ROWS_PER_INSERT).join(', ');
      statements.push(`INSERT INTO ${name} (id, ${column.name}) VALUES ${values}`);
    }
    return statements;
  });
}

/** Selects the cells that differ between the rows that a table and its copy both have. */
function selectChanges(trip: RoundTrip, table, copy: string, format: FileFormat) {
  const selects = table.columns.map(({ name, same = trip.same }) => {
    const [a, b] = [`a.${name}`, `b.${name}`];
    return `SELECT a.id AS id, '${name}' AS name, ${trip.show(a)} AS was, ${trip.show(b)} AS became
      FROM ${table.name} a JOIN ${copy} b ON b.id = a.id WHERE CASE WHEN ${same(a, b, format)} THEN 0 ELSE 1 END = 1`;
  });
  return `${selects.join(' UNION ALL ')} LIMIT 50`;
}
