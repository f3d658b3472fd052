import fc from 'fast-check';
import {
  Column,
  CreateDateColumn,
  DeleteDateColumn,
  Entity,
  In,
  ManyToOne,
  MoreThan,
  PrimaryColumn,
  PrimaryGeneratedColumn,
  UpdateDateColumn,
  VersionColumn,
} from 'typeorm';
import { beforeAll, expect, test } from 'vitest';
import { ConstraintError, FatalError, InvalidCursorError } from '../../src/index.js';
import { entityItems, entityReader, entityWriter, statementWriter, tableWriter } from '../../src/sql.js';
import { describeEachDatabase, query } from '../support/databases.js';
import { connect, range } from './support.js';

class Address {
  @Column({ type: 'varchar', nullable: true }) city;
}

@Entity('team')
class Team {
  @PrimaryGeneratedColumn('uuid') id;
  @Column({ type: 'varchar', unique: true }) name;
}

@Entity('member')
class Member {
  @PrimaryGeneratedColumn({ type: 'int' }) id;
  @Column({ type: 'varchar', name: 'e_mail', unique: true }) email;
  @Column({ type: 'int', default: 7 }) level;
  @Column({
    type: 'int',
    nullable: true,
    transformer: { to: (euros) => euros && euros * 100, from: (cents) => cents && cents / 100 },
  })
  fee;
  @Column({ type: 'int', nullable: true, generatedType: 'STORED', asExpression: 'level * 2' }) twice;
  @Column({ type: 'simple-json', nullable: true }) tags;
  @Column({ type: 'boolean', default: false }) active;
  @Column({ type: 'date', nullable: true }) born;
  @Column({ type: Date, nullable: true }) seen;
  @Column({ type: 'bigint', nullable: true }) big;
  @Column(() => Address) address;
  @ManyToOne(() => Team, { nullable: true }) team;
  @VersionColumn({ type: 'int' }) version;
  @CreateDateColumn() created;
  @UpdateDateColumn() updated;
  @DeleteDateColumn() deleted;
}

@Entity('entry')
class Entry {
  @PrimaryColumn({ type: 'varchar', length: 16 }) instanceId;
  @PrimaryColumn({ type: 'int' }) id;
  @Column({ type: 'varchar' }) name;
}

describeEachDatabase('SQL writers', ({ kind, create }) => {
  let db;
  beforeAll(async () => {
    const url = await create();
    if (kind === 'mysql') await query(url, 'ALTER DATABASE CHARACTER SET utf8mb4');
    db = await connect(url.replace('mysql:', 'mariadb:'), [Team, Member, Entry]);
  });
  const refusal = (writer, items) =>
    db.write(writer, items).then(
      () => undefined,
      (error) => (expect(error).toBeInstanceOf(ConstraintError), error.errors),
    );

  test('an entity is written as TypeORM would write it, and read as TypeORM reads it', async () => {
    await db.write(entityWriter(Team), [{ name: 'red' }]);
    const [team] = await db.read(entityReader(Team));
    expect(team.id).toMatch(/^[\da-f-]{36}$/);
    const full = {
      level: 2,
      fee: 12,
      tags: { a: ['b'] },
      active: true,
      born: '1999-12-31',
      seen: new Date('2026-03-29T01:30:00Z'),
      address: { city: 'Łódź' },
    };
    await db.write(entityWriter(Member), [
      { email: 'a' },
      { email: 'b', ...full, team },
      { email: 'c', deleted: new Date() },
    ]);

    const found = await db.database.dataSource.manager.find(Member, { order: { id: 'ASC' } });
    expect(found).toMatchObject([
      { id: 1, email: 'a', level: 7, twice: 14, fee: null, active: false, version: 1, created: expect.any(Date) },
      { id: 2, email: 'b', ...full, twice: 4 },
    ]);
    const read = await db.read(entityReader(Member));
    expect(read[0]).toBeInstanceOf(Member);
    expect(read).toEqual([
      { ...found[0], team: null },
      { ...found[1], team: { id: team.id } },
    ]);
    expect((await db.rows('member'))[1]).toMatchObject({ e_mail: 'b', fee: 1200 });

    const emails = async (options) => (await db.read(entityReader(Member, options), 1)).map(({ email }) => email);
    expect(await emails({ orderBy: [['email', 'desc']], where: { email: In(['a', 'b']) } })).toEqual(['b', 'a']);
    expect(await emails({ where: { team: { name: 'red' }, fee: MoreThan(11) } })).toEqual(['b']);
  });

  test('an upsert and an update of an entity change what is given, and count the version', async () => {
    const row = async () => (await db.read(entityReader(Member, { where: { email: 'u' } })))[0];
    const upsert = () => entityWriter(Member, { mode: 'upsert', key: 'email' });
    await db.write(upsert(), [{ email: 'u', level: 1, fee: 5, big: '9007199254740993' }]);
    const first = await row();
    await db.write(upsert(), [
      { email: 'u', level: 2 },
      { email: 'u', level: 3 },
    ]);
    expect(await row()).toMatchObject({
      id: first.id,
      created: first.created,
      level: 3,
      fee: 5,
      version: 3,
      big: '9007199254740993',
    });
    await db.write(entityWriter(Member, { mode: 'update', columns: ['fee'] }), [{ ...first, fee: null }]);
    expect(await row()).toMatchObject({ level: 3, fee: null, version: 4 });
    await db.write(entityWriter(Member, { mode: 'delete' }), [first]);
    expect(await row()).toBeUndefined();
  });

  test('a launch gets its own items, in pages, and a refusal names the field', async () => {
    const writer = () => entityWriter(Entry, { instanceColumn: 'instanceId' });
    await db.write(
      writer(),
      range(5).map((id) => ({ id, name: `n${id}` })),
    );
    await db.write(entityWriter(Entry), [{ instanceId: '2', id: 1, name: 'other' }]);
    expect(await refusal(writer(), [{ id: 3, name: 'x' }])).toEqual([
      { field: 'id', message: '3 is repeated: entry already has a row with it' },
    ]);
    expect(await refusal(writer(), [{ id: 9 }])).toEqual([{ field: 'name', message: 'entry needs a value here' }]);

    const page = (cursor?) =>
      entityItems(Entry, { instanceColumn: 'instanceId' })({ instanceId: '1', limit: 3, cursor, resolve: db.resolve });
    const first = await page();
    expect(first.items).toEqual(range(3).map((id) => ({ id, name: `n${id}` })));
    expect(await page(first.next)).toEqual({
      items: [
        { id: 4, name: 'n4' },
        { id: 5, name: 'n5' },
      ],
      next: null,
    });
    for (const bad of ['', 'x', ...['[1]', '[[],{}]', '{}'].map((text) => Buffer.from(text).toString('base64url'))]) {
      await expect(page(bad)).rejects.toThrow(InvalidCursorError);
    }
  });

  test('any text, bytes and float come back as they went in, under any column name', async () => {
    const [text, bytes] = kind === 'postgres' ? ['text', 'bytea'] : ['longtext', 'longblob'];
    await db.sql(
      `CREATE TABLE "odd ?; table" (id integer PRIMARY KEY, "a: b?" ${text}, "2004" ${bytes}, "constructor" double precision)`,
    );
    const special = fc.constantFrom(
      '\\',
      '\\N',
      '\\.',
      '\t',
      '\n',
      '\r',
      "'",
      '"',
      '?',
      '$1',
      ':id',
      '\x1a',
      '😀',
      ' ',
    );
    const cell = fc
      .string({ unit: fc.oneof(special, fc.string({ unit: 'binary', maxLength: 3 })) })
      .map((each) => each.replaceAll('\0', ''));
    const float = fc.double({ noNaN: true, noDefaultInfinity: true }).map((each) => each + 0);
    const row = fc.record(
      { 'a: b?': fc.option(cell), 2004: fc.option(fc.uint8Array().map(Buffer.from)), constructor: fc.option(float) },
      { noNullPrototype: true },
    );
    const items = fc.sample(row, { seed: 5, numRuns: 3000 }).map((each, id) => ({ id, ...each }));
    items[7]['a: b?'] = 'é\n'.repeat(300_000);
    const expected = items.map(Object.entries);
    for (const mode of ['insert', 'upsert', 'update']) {
      await db.write(tableWriter('odd ?; table', { mode }), items);
      expect((await db.rows('odd ?; table')).map(Object.entries)).toEqual(expected);
    }
  });

  test('upsert, update and delete go by the key, in order', async () => {
    await db.sql(
      `CREATE TABLE stock (shop integer, item varchar(9), code varchar(9) UNIQUE, n integer DEFAULT 5, PRIMARY KEY (shop, item))`,
    );
    const write = (mode, items, more?) => db.write(tableWriter('stock', { mode, ...more }), items);
    await write('upsert', [
      { shop: 1, item: 'a', n: 1 },
      { shop: '01', item: 'a', n: 2 },
      { shop: 1, item: 'b', code: 7 },
      { shop: 2, item: 'a', n: null },
    ]);
    await write('update', [
      { shop: 1, item: 'b', n: 5 },
      { shop: 1, item: 'a', code: 'x' },
    ]);
    await write(
      'delete',
      [
        { shop: 2, item: 'a' },
        { shop: 9, item: 'a' },
      ],
      { ifMissing: 'ignore' },
    );
    const rows = [
      { shop: 1, item: 'a', code: 'x', n: 2 },
      { shop: 1, item: 'b', code: '7', n: 5 },
    ];
    expect(await db.rows('stock')).toEqual(rows);

    expect(await refusal(tableWriter('stock', { mode: 'update' }), [{ shop: 3, item: 'z', n: 1 }])).toEqual([
      { field: 'shop, item', message: 'stock has no row with (3, "z")' },
    ]);
    // A clash in another unique index must not change that other row.
    const [clash] = await refusal(tableWriter('stock', { mode: 'upsert' }), [{ shop: 3, item: 'z', code: 'x', n: 99 }]);
    expect(clash.message).toContain('is repeated');
    expect(await db.rows('stock')).toEqual(rows);
    await expect(write('delete', [{ shop: 1 }])).rejects.toThrow('item: is needed to find the row');
  });

  test('a statement of your own binds the properties, and leaves quotes and comments alone', async () => {
    await db.sql('CREATE TABLE note (id integer PRIMARY KEY, body varchar(50), mark varchar(9))');
    const insert = statementWriter(`INSERT INTO note VALUES (:id, :body, ':id ?') -- :none`);
    await db.write(
      insert,
      range(2500).map((id) => ({ id, body: `'); DROP TABLE note; -- ?` })),
    );
    expect((await db.rows('note')).at(-1)).toEqual({ id: 2500, body: `'); DROP TABLE note; -- ?`, mark: ':id ?' });
    const update = statementWriter('UPDATE note SET body = :body WHERE id = :id;');
    expect(
      await refusal(update, [
        { id: 1, body: 'a' },
        { id: 0, body: 'b' },
      ]),
    ).toEqual([{ field: null, message: 'the statement found no row' }]);
    expect(
      await refusal(insert, [
        { id: 0, body: null },
        { id: 1, body: null },
      ]),
    ).toHaveLength(1);
    await expect(db.write(update, [{ id: 1 }])).rejects.toThrow('uses :body, but an item has no such property');
  });

  test('a mistake in the set-up is fatal, and named', async () => {
    await db.sql('CREATE TABLE plain (a integer, b integer)');
    for (const [writer, message] of [
      [tableWriter('nowhere'), 'There is no table or view "nowhere"'],
      [tableWriter('plain'), 'plain has no column "c". It has: a, b.'],
      [tableWriter('plain', { mode: 'update' }), 'plain has no primary key'],
      [tableWriter('plain', { mode: 'upsert', key: 'a' }), 'needs a unique index on (a)'],
      [tableWriter('plain', { dataSource: 'x' }), 'No data source is named "x"'],
      [entityWriter(Entry, { key: 'x' }), 'Entry has no column for the property "x"'],
      [statementWriter('INSERT INTO plain (c) VALUES (:c)'), 'Database: '],
    ]) {
      const error = await db.write(writer, [{ a: 1, c: 1 }]).catch((caught) => caught);
      expect(error).toBeInstanceOf(FatalError);
      expect(error.message).toContain(message);
    }
  });

  if (kind !== 'sqlite') {
    test('a value that does not fit is refused by its field, and a zone is not dropped', async () => {
      await db.sql(
        `CREATE TABLE fit (code varchar(3), n integer, at ${kind === 'mysql' ? 'datetime' : 'timestamp'}(6))`,
      );
      expect(await refusal(tableWriter('fit'), [{ code: 'long' }])).toMatchObject([{ field: 'code' }]);
      for (const n of ['soon', 2 ** 40, NaN, { a: 1 }])
        expect(await refusal(tableWriter('fit'), [{ n }])).toMatchObject([{ field: 'n' }]);
      expect(await refusal(tableWriter('fit'), [{ at: '2026-02-30T00:00:00Z' }])).toMatchObject([{ field: 'at' }]);
      await db.write(tableWriter('fit'), [{ at: '2026-01-01T01:00:00.123456+05:30' }]);
      expect(await db.rows('fit')).toMatchObject([{ at: '2025-12-31 19:30:00.123456' }]);
    });
  }

  if (kind === 'mysql') {
    test('statements stay within max_allowed_packet, and a row beyond it is refused', async () => {
      const [{ limit }] = await db.sql('SELECT @@max_allowed_packet AS "limit"');
      await db.sql('CREATE TABLE large (body longtext)');
      await db.write(
        tableWriter('large'),
        range(5).map(() => ({ body: 'x'.repeat(limit / 4) })),
      );
      expect(await db.sql('SELECT SUM(LENGTH(body)) AS n FROM large')).toEqual([{ n: String(limit * 1.25) }]);
      expect((await refusal(tableWriter('large'), [{ body: 'é'.repeat(limit / 2) }]))[0].message).toContain(
        'max_allowed_packet',
      );
    });
  }
});
