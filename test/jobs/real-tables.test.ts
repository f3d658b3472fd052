import { randomBytes } from 'node:crypto';
import { expect, onTestFinished, test } from 'vitest';
import { tableWriter } from '../../src/sql.js';
import { range } from '../sql/support.js';
import { afterFile, describeEachDatabase, query, serverDatabases } from '../support/databases.js';
import { describeWith } from '../support/servers.js';
import { lines, useTableJobs } from '../support/table-jobs.js';

describeEachDatabase('Tables as they are', (databases) => {
  const { kind } = databases;
  const jobs = useTableJobs(databases);
  const { sql, load, save, values } = jobs;

  test('a schema is given as a parameter or before the name, and a new table is announced', async () => {
    let schema = 'main';
    if (kind === 'postgres') {
      schema = 'sales';
      await sql('CREATE SCHEMA sales');
    } else if (kind === 'mysql') {
      schema = `sales_${new URL(await databases.create()).pathname.slice(1)}`;
      await sql(`CREATE DATABASE ${schema}`);
      onTestFinished(() => sql(`DROP DATABASE ${schema}`));
    }
    await sql(`CREATE TABLE ${schema}.deal (id integer PRIMARY KEY, day date)`);
    expect((await load(lines('id,day', '1,2026-01-31'), { table: `${schema}.deal` })).warnings).toBe('');
    await load(lines('id,day', '2,2026-01-31'), { table: 'DEAL', schema: schema.toUpperCase() });
    const file = lines('id,day', '1,2026-01-31', '2,2026-01-31');
    expect((await save({ table: `${schema}.deal` })).bytes.toString()).toBe(file);
    expect((await save({ table: 'deal', schema, splitBy: 'DAY' })).bytes.toString()).toBe(file);
    expect((await save({ table: 'deal', schema, dateColumn: 'Day' }, 'export-by-date')).bytes.toString()).toBe(file);

    expect((await load(file, { table: `${schema}.fresh` })).warnings).toMatch(/Made the new table "fresh"/);
    expect(await values('fresh', { schema })).toHaveLength(2);
    expect((await load(file, { table: 'nowhere.deal' })).warnings).toMatch(/Made the new table "nowhere.deal"/);
    expect((await jobs.tryImport(file, { table: 'deal', schema: 'nowhere' })).exitDescription).toContain(
      'There is no schema "nowhere"',
    );
    await jobs.app.http
      .post('/jobs/export-table/executions')
      .send({ parameters: { table: 'user', schema: 'MySQL' } })
      .expect(400);
  });

  test('names may be in another case', async () => {
    await sql('CREATE TABLE "Parts" ("Code" varchar(9) PRIMARY KEY, price integer)');
    const { warnings } = await load(lines('CODE,Price', 'a,1', 'a,2'), { table: 'parts', mode: 'upsert', key: 'code' });
    expect(warnings).toContain('"Parts"');
    await jobs.db.write(tableWriter('PARTS'), [{ code: 'b', PRICE: 3 }]);
    await jobs.db.write(tableWriter('PARTS', { mode: 'update', key: 'CODE', columns: ['Price'] }), [
      { CODE: 'b', Price: 4 },
    ]);
    expect(await values('Parts')).toEqual([
      ['a', 2],
      ['b', 4],
    ]);
    if (kind === 'postgres') {
      await sql('CREATE TABLE "PARTS" (id integer)');
      expect((await jobs.tryImport('id\n1\n', { table: 'parts' })).exitDescription).toMatch(
        /could be "P\w+" or "P\w+"/,
      );
    }
  });

  test("columns may be named like JavaScript's own properties", async () => {
    const columns = `id integer PRIMARY KEY, "constructor" text, "__proto__" text, "toString" integer, "valueOf" date, "toJSON" text, "then" text`;
    await sql(`CREATE TABLE cars (${columns})`);
    const file = lines(
      'id,constructor,__proto__,toString,valueOf,toJSON,then',
      '1,Lotus,p,2,2026-01-31,j,t',
      '2,,,,,,',
    );
    const { rejects } = await load(`${file}3,,,x,,,\n`, { table: 'cars' });
    expect(rejects).toMatchObject([{ line: 4, field: 'toString' }]);
    for (const to of ['csv', 'jsonl', 'xml', 'xlsx']) {
      const { name, bytes } = await save({ table: 'cars', to });
      await sql('DELETE FROM cars');
      await load(bytes, { table: 'cars' }, name);
      await load('{"id":1}\n', { table: 'cars', mode: 'upsert' }, 'a.jsonl');
      expect([to, (await save({ table: 'cars' })).bytes.toString()]).toEqual([to, file]);
    }
    expect((await save({ table: 'cars', splitBy: '__proto__' })).bytes.toString()).toMatch(/\n2,{6}\n$/);
  });

  test.each(['insert', 'upsert'])('an %s takes rows that refer to later ones, also beside bad rows', async (mode) => {
    const table = `staff_${mode}`;
    await sql(
      `CREATE TABLE ${table} (id integer PRIMARY KEY, boss integer, n integer CHECK (n > 0), FOREIGN KEY (boss) REFERENCES ${table} (id))`,
    );
    const chain = range(40).map((id) => `${id},${id === 40 ? '' : id + 1},1`);
    const { rejects } = await load(lines('id,boss,n', '50,51,1', ...chain, '51,1,0', '52,99,1', '53,53,1'), {
      table,
      mode,
    });
    expect(rejects).toMatchObject([
      { line: 2, field: 'boss', message: expect.stringContaining('51') },
      { line: 43, field: 'n' },
      { line: 44, field: 'boss', message: expect.stringMatching(/99.*chunk/) },
    ]);
    expect(await values(table)).toHaveLength(41);

    expect((await load(lines('id,boss', '60,61', '61,62', '62,61'), { table, mode })).rejects).toEqual([]);
    expect((await values(table)).slice(-3)).toEqual([
      [60, 61, null],
      [61, 62, null],
      [62, 61, null],
    ]);
  });

  test('of two rows with one key the later wins, whatever they refer to', async () => {
    await sql('CREATE TABLE twice (id integer PRIMARY KEY, boss integer, FOREIGN KEY (boss) REFERENCES twice (id))');
    await load(lines('id,boss', '1,2', '1,', '2,'), { table: 'twice', mode: 'upsert' });
    expect(await values('twice')).toEqual([
      [1, null],
      [2, null],
    ]);
  });

  test.each(['insert', 'upsert'])('a reject of an %s names the column and the value', async (mode) => {
    const table = `strict_${mode}`;
    await sql(
      `CREATE TABLE known_${mode} (id integer PRIMARY KEY)`,
      `INSERT INTO known_${mode} VALUES (7)`,
      `CREATE TABLE ${table} (id integer PRIMARY KEY, code varchar(9) UNIQUE, a integer, b integer, n integer NOT NULL, low integer CHECK (low < 10), high integer,
        CONSTRAINT ordered_${mode} CHECK (high > low), FOREIGN KEY (a) REFERENCES known_${mode} (id), FOREIGN KEY (b) REFERENCES known_${mode} (id))`,
    );
    const file = lines(
      'id,code,a,b,n,low,high',
      '1,x,,,1,,',
      '2,x,,,1,,',
      '3,,7,404,1,,',
      '4,,,,,,',
      '5,,,,1,77,',
      '6,,,,1,5,4',
    );
    expect((await load(file, { table, mode })).rejects).toMatchObject([
      { field: 'code', message: expect.stringContaining('"x"') },
      { field: 'b', message: expect.stringContaining('404') },
      { field: 'n' },
      { field: 'low', message: expect.stringContaining('77') },
      { field: 'low, high', message: expect.stringContaining('(5, 4)') },
    ]);
  });

  test('a generated column is exported, and left to the database by an import', async () => {
    await sql(
      'CREATE TABLE sums (id integer PRIMARY KEY, n integer, twice integer GENERATED ALWAYS AS (n * 2) STORED)',
    );
    await load(lines('id,n,twice', '1,2,0'), { table: 'sums' });
    await load(lines('id,n,twice', '1,3,0'), { table: 'sums', mode: 'upsert' });
    expect((await save({ table: 'sums' })).bytes.toString()).toBe(lines('id,n,twice', '1,3,6'));
  });

  test('ids that are loaded are not given out again, and an upsert keeps the id of a row', async () => {
    const id = { sqlite: 'integer', postgres: 'serial', mysql: 'integer AUTO_INCREMENT' }[kind];
    await sql(`CREATE TABLE numbered (id ${id} PRIMARY KEY, code varchar(9) UNIQUE)`);
    await load(lines('id,code', '1,a', ',b', '50,c'), { table: 'numbered', skipLimit: 0 });
    await load(lines('id,code', '7,d'), { table: 'numbered' });
    await load(lines('id,code', ',a'), { table: 'numbered', mode: 'upsert', key: 'code' });
    await sql(`INSERT INTO numbered (code) VALUES ('e')`);
    const ids = Object.fromEntries((await values('numbered')).map(([id, code]) => [code, id]));
    expect(ids).toMatchObject({ a: 1, c: 50, d: 7 });
    expect(ids.e).toBeGreaterThan(50);
  });

  if (kind === 'sqlite') return;

  test('a trigger may fill a column that takes no null', async () => {
    await sql('CREATE TABLE pages (id integer PRIMARY KEY, title varchar(9) NOT NULL, slug varchar(9) NOT NULL)');
    const slug = 'COALESCE(NEW.slug, lower(NEW.title))';
    if (kind === 'postgres') {
      await sql(
        `CREATE FUNCTION fill() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN NEW.slug := ${slug}; RETURN NEW; END $$`,
        'CREATE TRIGGER fill BEFORE INSERT ON pages FOR EACH ROW EXECUTE FUNCTION fill()',
      );
    } else {
      await sql(`CREATE TRIGGER fill BEFORE INSERT ON pages FOR EACH ROW SET NEW.slug = ${slug}`);
    }
    await load(lines('id,title', '1,A'), { table: 'pages' });
    await load(lines('id,title,slug', '2,B,'), { table: 'pages' });
    await load(lines('id,title', '3,C', '1,D'), { table: 'pages', mode: 'upsert' });
    expect((await load(lines('id,slug', '4,e'), { table: 'pages' })).rejects).toMatchObject([{ field: 'title' }]);
    expect(await values('pages')).toEqual([
      [1, 'D', 'a'],
      [2, 'B', 'b'],
      [3, 'C', 'c'],
    ]);
  });

  test('a sequence of its own moves forward only', async (context) => {
    const [{ version }] = await sql('SELECT version() AS version');
    context.skip(kind === 'mysql' && !version.includes('MariaDB'), 'MySQL has no sequences');
    const next = kind === 'postgres' ? `nextval('tickets')` : 'nextval(tickets)';
    await sql('CREATE SEQUENCE tickets START WITH 100', `CREATE TABLE ticket (id bigint DEFAULT ${next} PRIMARY KEY)`);
    for (const [loaded, expected] of [
      [5, 100],
      [3000, 3001],
    ]) {
      await load(lines('id', loaded), { table: 'ticket' });
      expect(Number((await sql(`SELECT ${next} AS id`))[0].id)).toBe(expected);
    }
  });
});

describeWith('TEST_POSTGRES_URL', 'Tables as they are, for a PostgreSQL user with few rights', (serverUrl) => {
  const role = `chunkwise_test_${randomBytes(6).toString('hex')}`;
  const databases = serverDatabases('postgres', serverUrl);
  const create = async () => {
    await query(serverUrl, `CREATE ROLE ${role} LOGIN PASSWORD 'limited-1'`);
    afterFile(() => query(serverUrl, `DROP ROLE ${role}`));
    return databases.create();
  };
  const jobs = useTableJobs({ kind: 'postgres', create }, async (url) => {
    await query(url, `GRANT ALL ON SCHEMA public TO ${role}`);
    return { DATA_SOURCES: `limited=${Object.assign(new URL(url), { username: role, password: 'limited-1' }).href}` };
  });
  const { sql, load, values } = jobs;
  const dataSource = 'limited';

  test.each(['insert', 'upsert'])('an %s obeys row-level security', async (mode) => {
    const table = `guarded_${mode}`;
    await sql(
      `CREATE TABLE ${table} (id integer PRIMARY KEY, tenant text)`,
      `ALTER TABLE ${table} ENABLE ROW LEVEL SECURITY`,
      `CREATE POLICY own ON ${table} USING (tenant = 'a')`,
      `GRANT ALL ON ${table} TO ${role}`,
    );
    const { rejects } = await load(lines('id,tenant', '1,a', '2,b', '3,a'), { table, mode, dataSource });
    expect(rejects).toMatchObject([{ line: 3, message: expect.stringContaining('row-level security') }]);
    expect(await values(table)).toHaveLength(2);
    expect((await jobs.save({ table, dataSource })).warnings.join()).toContain('row-level security');
  });

  test('a missing right fails the step, but one to move a sequence is a warning', async () => {
    await sql('CREATE TABLE serials (id serial)', `GRANT SELECT ON serials TO ${role}`);
    const parameters = { table: 'serials', dataSource };
    expect((await jobs.tryImport('id\n1\n', parameters)).exitDescription).toContain('permission denied');
    await sql(`GRANT INSERT ON serials TO ${role}`);
    expect((await load('id\n1\n', parameters)).warnings).toContain(
      'no right to move the sequence public.serials_id_seq',
    );
  });

  test('an identity takes the ids of new rows, keeps its step, and is never changed', async () => {
    await sql('CREATE TABLE fixed (id integer GENERATED ALWAYS AS IDENTITY (INCREMENT -10), code text PRIMARY KEY)');
    const { warnings } = await load(lines('id,code', '-25,a', '-3,a'), { table: 'fixed', mode: 'upsert' });
    expect(warnings).toContain('fixed, id:');
    await sql(`INSERT INTO fixed (code) VALUES ('b')`);
    expect(await values('fixed')).toEqual([
      [-25, 'a'],
      [-31, 'b'],
    ]);
  });

  test('rules apply, and a reject names its column in a partition, an expression and a statement', async () => {
    await sql(
      'CREATE TABLE front (id integer); CREATE TABLE back (id integer)',
      'CREATE RULE redirect AS ON INSERT TO front DO INSTEAD INSERT INTO back VALUES (NEW.id)',
      'CREATE TABLE split (id integer PRIMARY KEY, mail varchar(3), u uuid) PARTITION BY RANGE (id)',
      'CREATE TABLE split_all PARTITION OF split DEFAULT; CREATE UNIQUE INDEX ON split_all (lower(mail))',
    );
    await load('id\n1\n', { table: 'front' });
    expect(await values('back')).toEqual([[1]]);
    const file = lines('id,mail,u', '1,a,', '2,A,', '3,long,', '4,,x');
    const fieldsOf = async (content, mode) =>
      (await load(content, { table: 'split', mode })).rejects.map(({ field }) => field);
    expect(await fieldsOf(file, 'upsert')).toEqual(['mail', 'mail', 'u']);
    expect(await fieldsOf('id\n1\n', 'insert')).toEqual(['id']);
  });
});
