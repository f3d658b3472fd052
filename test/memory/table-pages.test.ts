import { EntitySchema } from 'typeorm';
import { beforeAll, expect, test } from 'vitest';
import { entityItems, queryReader, tableReader } from '../../src/sql.js';
import { connect, range } from '../sql/support.js';
import { describeEachDatabase } from '../support/databases.js';

const LONG = 280_000;
const ROWS = 200;

describeEachDatabase('a table whose rows grow from a few bytes to 280 kB', ({ kind, create }) => {
  const textType = kind === 'mysql' ? 'mediumtext' : 'text';
  class Note {}
  const schema = new EntitySchema({
    name: 'Note',
    target: Note,
    tableName: 'note',
    columns: { id: { type: 'int', primary: true }, launch: { type: 'varchar' }, body: { type: textType } },
  });
  let db;

  beforeAll(async () => {
    db = await connect(await create(), [schema]);
    const long = kind === 'sqlite' ? `hex(zeroblob(${LONG / 2}))` : `repeat('x', ${LONG})`;
    const rows = range(ROWS).map((id) => `(${id}, 'a', ${id <= 100 ? "'short'" : long})`);
    await db.sql(`INSERT INTO note (id, launch, body) VALUES ${rows.join(', ')}`);
  });

  const megabytesOf = (items) => items.reduce((sum, { body }) => sum + body.length, 0) / 2 ** 20;

  test.each([
    ['by key', () => tableReader('note')],
    ['ahead', () => tableReader('note', { readAhead: true })],
    ['by a key that may repeat', () => queryReader('SELECT id, body FROM note', { orderBy: ['id'] })],
    ['through a cursor', () => queryReader('SELECT id, body FROM note ORDER BY id')],
  ])('is read %s in batches of bounded size', async (_, createReader) => {
    const reader = createReader();
    await reader.open(undefined, db.run);
    const batches = [];
    do {
      batches.push((await reader.read(1000)).items);
    } while (batches.at(-1).length > 0);
    await reader.close();

    expect(batches.flat().map(({ id }) => id)).toEqual(range(ROWS));
    expect(Math.max(...batches.map(megabytesOf))).toBeLessThan(10);
  });

  test('a cursor can be closed in the middle of large rows, and resumed there', async () => {
    const reader = queryReader('SELECT id, body FROM note ORDER BY id');
    await reader.open(undefined, db.run);
    await reader.read(1000);
    const { items } = await reader.read(1000);
    const checkpoint = reader.checkpoint();
    await reader.close();
    await reader.open(checkpoint, db.run);
    const next = await reader.read(1);
    await reader.close();

    expect(next.items.map(({ id }) => id)).toEqual([items.at(-1).id + 1]);
  });

  test('a page of items ends early, with a cursor to the rest', async () => {
    const source = entityItems(Note, { instanceColumn: 'launch' });
    const pages = [];
    let cursor;
    do {
      const { items, next } = await source({ instanceId: 'a', cursor, limit: 10_000, resolve: db.resolve });
      pages.push(items);
      cursor = next;
    } while (cursor);

    expect(pages.flat().map(({ id }) => id)).toEqual(range(ROWS));
    expect(Math.max(...pages.map(megabytesOf))).toBeLessThan(10);
  });

  test('rows of one key that are too large together are refused, and a longer key reads them', async () => {
    const query = 'SELECT n.id, m.id AS copy, n.launch, n.body FROM note n, note m WHERE m.id <= 3';
    await expect(db.read(queryReader(query, { orderBy: ['launch'] }))).rejects.toThrow(
      /more than 64 MiB of rows with the key .* Add a column to orderBy/,
    );
    expect(await db.read(queryReader(`${query} AND n.id < 103`, { orderBy: ['launch', 'id'] }))).toHaveLength(306);
  });
});
