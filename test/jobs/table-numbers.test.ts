import { beforeAll, expect, test } from 'vitest';
import { completed, connect } from '../sql/support.js';
import { startApp } from '../support/app.js';
import { describeEachDatabase } from '../support/databases.js';

describeEachDatabase('Numbers in import-table', ({ kind, create }) => {
  let app, db;
  const load = async (table, name, content, parameters = {}) =>
    completed(await app.launch('import-table', content, { table, ...parameters }, { name }));

  beforeAll(async () => {
    const url = await create();
    app = await startApp({ DATABASE_URL: url });
    db = await connect(url);
  });

  test('a long number in a nested value stays a number, in a column of JSON or of text', async () => {
    const nested = '{"a":[18446744073709551615,"9007199254740993"],"b":9007199254740993}';
    await db.sql('CREATE TABLE documents (id bigint, body json, note text)');
    for (const table of ['documents', 'new_documents']) {
      await load(table, 'in.jsonl', `{"id":9007199254740993,"body":${nested},"note":${nested}}\n`);
      const [{ id, body, note }] = await db.rows(table);
      expect([String(id), body.replaceAll(' ', ''), note]).toEqual(['9007199254740993', nested, nested]);
    }
  });

  test.each(['0.12345678901234567890123', '1e-400'])('%s is rounded to a float with a warning', async (text) => {
    await db.sql('CREATE TABLE IF NOT EXISTS ratios (id integer, ratio double precision)');
    const { warnings } = await load('ratios', 'in.csv', `id,ratio\n1,${text}\n`);
    expect(warnings).toEqual([expect.stringContaining('ratio: numbers with more digits than a float holds')]);
  });

  if (kind === 'postgres') {
    test('money follows decimalSeparator, and an array takes long numbers', async () => {
      await db.sql('CREATE TABLE sums (id integer, total money, parts numeric[])');
      await load('sums', 'in.csv', 'id;total\n1;1.012,50\n', { decimalSeparator: ',' });
      await load('sums', 'in.jsonl', '{"id":2,"total":12.5,"parts":[0.12345678901234567890,null]}\n');
      expect(await db.rows('sums', { moneyAsDecimal: true })).toEqual([
        { id: 1, total: '1012.50', parts: null },
        { id: 2, total: '12.50', parts: '{0.12345678901234567890,NULL}' },
      ]);
    });
  }
});
