import { expect, test } from 'vitest';
import { tableWriter } from '../../src/sql.js';
import { describeEachDatabase } from '../support/databases.js';
import { lines, useTableJobs } from '../support/table-jobs.js';

const FORMATS = ['csv', 'json', 'jsonl', 'xml', 'xlsx'];
const TEXTS = [
  ...[null, '', ' ', '  a  ', '\t', '\u00a0', 'NULL', 'null', 'N/A', '\\N', '-', '""', '"', '007', '="007"', 'a\r\nb'],
  ...['=1+1', '+1 555 0100', '@home', '- item', '-5', "'", "''", "'t Hooft", "'=1+1", "''@x", "'-5", "'a'", '\r=x'],
];

describeEachDatabase('Absent, null and empty', (databases) => {
  const jobs = useTableJobs(databases);
  const { sql, load, save, values } = jobs;
  const sorted = async (table) => (await values(table)).map((row) => JSON.stringify(row)).sort();

  async function expectRoundTrips(table, columns, rows, formats = FORMATS) {
    await sql(`CREATE TABLE ${table} (${columns})`, `CREATE TABLE ${table}_copy (${columns})`);
    await jobs.db.write(tableWriter(table), rows);
    for (const to of formats) {
      const { name, bytes } = await save({ table, to });
      await sql(`DELETE FROM ${table}_copy`);
      expect((await load(bytes, { table: `${table}_copy` }, name)).rejects).toEqual([]);
      expect([to, await sorted(`${table}_copy`)]).toEqual([to, await sorted(table)]);
    }
  }

  test('text comes back from each format as it was', async () => {
    const bytes = databases.kind === 'postgres' ? 'bytea' : 'blob';
    const rows = TEXTS.map((text, id) => ({
      id,
      a: text,
      b: text ?? 'x',
      c: text === null ? null : Buffer.from(text),
    }));
    await expectRoundTrips(
      'texts',
      `id integer PRIMARY KEY, a text, b varchar(20) NOT NULL DEFAULT 'new', c ${bytes}`,
      rows,
    );

    const { bytes: csv } = await save({ table: 'texts' });
    expect(csv.toString()).toContain("'=1+1,'=1+1");
    expect(csv.toString()).not.toMatch(/,"?[=@]/);
    await load(csv, { table: 'texts_new' });
    expect((await save({ table: 'texts_new' })).bytes).toEqual(csv);
  });

  test('so do rows that show nothing, also in one column', async () => {
    const cells = [null, 'x', '', ' ', null];
    await expectRoundTrips(
      'pairs',
      'a text, b text',
      cells.flatMap((a) => [
        { a, b: null },
        { a, b: a },
      ]),
    );
    await expectRoundTrips(
      'single',
      'a text',
      cells.map((a) => ({ a })),
      ['csv', 'xml', 'xlsx'],
    );
  });

  test('a blank row is a record only where a table can hold one, and is mentioned either way', async () => {
    await sql('CREATE TABLE keyed (id integer PRIMARY KEY, a text)', 'CREATE TABLE loose (id integer, a text)');
    const file = lines('id,a', '1,x', ',', '', '2,y');
    expect((await load(file, { table: 'keyed' })).warnings).toMatch(/blank/);
    expect(await values('keyed')).toHaveLength(2);
    await load(file, { table: 'loose', keepBlankRows: false });
    expect(await values('loose')).toHaveLength(2);
    expect((await load(file, { table: 'loose' })).warnings).toMatch(/line 3 is a blank row.*keepBlankRows/);
    expect(await values('loose')).toHaveLength(5);
  });

  test('an upsert keeps what is absent, and treats null and empty as an insert does', async () => {
    await sql(
      `CREATE TABLE stock (id integer PRIMARY KEY, name varchar(9) NOT NULL, a varchar(9) DEFAULT 'a', b varchar(9) NOT NULL DEFAULT 'b', n integer NOT NULL DEFAULT 7)`,
    );
    const nil = (name) => `<${name} xsi:nil="true"/>`;
    for (const name of [undefined, 'old']) {
      const [column, cell, element] = name ? [',name', ',old', '<name>old</name>'] : ['', '', ''];
      const files = {
        'a.csv': [lines(`id${column},a,b,n`, `1${cell},,,`, `2${cell},"","",""`), lines(`id${column}`, `3${cell}`)],
        'a.json': [
          JSON.stringify([
            { id: 1, name, a: null, b: null, n: null },
            { id: 2, name, a: '', b: '', n: '' },
            { id: 3, name },
          ]),
        ],
        'a.xml': [
          `<r xmlns:xsi="x"><i><id>1</id>${element}${nil('a')}${nil('b')}${nil('n')}</i><i><id>2</id>${element}<a/><b/><n/></i><i><id>3</id>${element}</i></r>`,
        ],
      };
      for (const [fileName, contents] of Object.entries(files)) {
        await sql(
          'DELETE FROM stock',
          `INSERT INTO stock VALUES ${[1, 2, 3].map((id) => `(${id}, 'old', 'x', 'y', 1)`).join()}`,
        );
        for (const content of contents) {
          expect((await load(content, { table: 'stock', mode: 'upsert' }, fileName)).rejects).toEqual([]);
        }
        expect(await values('stock')).toEqual([
          [1, 'old', null, 'b', 7],
          [2, 'old', '', '', 7],
          [3, 'old', 'x', 'y', 1],
        ]);
      }
    }

    const file = lines('{"id":4,"name":"new"}', '{"id":5}', '{"id":1,"name":null}', '{"id":4,"n":2}');
    const { rejects } = await load(file, { table: 'stock', mode: 'upsert' }, 'a.jsonl');
    expect(rejects).toMatchObject([
      { line: 2, field: 'name', message: 'stock needs a value here' },
      { line: 3, field: 'name' },
    ]);
    expect((await values('stock')).at(-1)).toEqual([4, 'new', 'a', 'b', 2]);
  });

  test('the parameters turn the conventions off', async () => {
    await sql('CREATE TABLE plain (id integer PRIMARY KEY, a text)');
    await load(lines('"id","a"', '"1",""'), { table: 'plain', lossless: false });
    await load(lines('id,a', "2,'=x"), { table: 'plain', escapeFormulas: false });
    const { warnings } = await load(lines('id,a', "3,'=x", '4,="007"'), { table: 'plain' });
    expect(warnings).toContain('Set escapeFormulas to false');
    expect(await values('plain')).toEqual([
      [1, null],
      [2, "'=x"],
      [3, '=x'],
      [4, '007'],
    ]);
  });
});
