import fc from 'fast-check';
import { beforeAll, expect, test } from 'vitest';
import { job, RecordError } from '../../src/index.js';
import { tableWriter } from '../../src/sql.js';
import { startJobs } from '../support/app.js';
import { serverDatabases } from '../support/databases.js';
import { describeWith } from '../support/servers.js';
import { completed, connect, range } from './support.js';

const COLUMNS = 'id bigint NOT NULL, code varchar(4), parent integer, amount numeric(4, 1), n integer CHECK (n >= 0)';
const table = (constraints, rest = '') => `CREATE TABLE target (${COLUMNS}, ${constraints}) ${rest}`;
const trigger = (when, body) => `
  CREATE FUNCTION fire() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN ${body}; RETURN NEW; END $$;
  CREATE TRIGGER fire ${when} INSERT ON target FOR EACH ROW EXECUTE FUNCTION fire()`;
const REFERENCE = 'FOREIGN KEY (parent) REFERENCES parent';

/** Tables whose keys can be asked about. */
const PLAIN_TABLES = {
  'a primary key': table('PRIMARY KEY (id)'),
  'three unique keys': table('UNIQUE (code), PRIMARY KEY (id), UNIQUE (parent, amount)'),
  'unique and foreign keys': table(`PRIMARY KEY (id), FOREIGN KEY (amount) REFERENCES parent (amount), ${REFERENCE}`),
  'a partial index over an expression': `${table(REFERENCE)}; CREATE UNIQUE INDEX ON target (lower(code)) WHERE id > 20`,
  'a generated id': table(`serial_id serial PRIMARY KEY, UNIQUE (id), ${REFERENCE}`),
  partitions: `${table(`PRIMARY KEY (id), ${REFERENCE}`, 'PARTITION BY RANGE (id)')};
    CREATE TABLE low PARTITION OF target FOR VALUES FROM (0) TO (50);
    CREATE TABLE high PARTITION OF target FOR VALUES FROM (50) TO (5000)`,
};

/** Tables in which the keys alone do not decide. */
const OTHER_TABLES = {
  'a trigger that changes the key': `${table('PRIMARY KEY (id)')}; ${trigger('BEFORE', 'NEW.id := NEW.id + NEW.n % 2')}`,
  'a trigger that keeps a log': `${table(`PRIMARY KEY (id), ${REFERENCE}`)};
    ${trigger('AFTER', 'INSERT INTO log VALUES (NEW.n)')}`,
  'a reference to itself': table('PRIMARY KEY (id), FOREIGN KEY (parent) REFERENCES target'),
  'a deferrable key': table('UNIQUE (code), PRIMARY KEY (id) DEFERRABLE'),
  'a foreign key that is turned off': `${table(`PRIMARY KEY (id), ${REFERENCE}`)}; ALTER TABLE target DISABLE TRIGGER ALL`,
};

const mostly = (usual, ...rare) =>
  fc.oneof({ arbitrary: usual, weight: 60 }, { arbitrary: fc.constantFrom(...rare), weight: 1 });
const item = fc.record({
  id: mostly(
    fc.nat(150).chain((id) => fc.constantFrom(id, `0${id}`)),
    null,
    'x',
  ),
  code: mostly(fc.option(fc.stringMatching(/^[abcABé'"]{1,3}$/)), 'aaaaa', 'a     '),
  parent: fc.option(fc.nat(24)),
  amount: mostly(fc.option(fc.nat(2300).map((cents) => cents / 100)), 1e6),
  n: mostly(fc.nat(1000), -1),
});

/** Loads items into a fresh `target`, in the repository's database or in another, and gives all that came of it. */
function useLoader(serverUrl, { poolerUrl = serverUrl, dataSource = undefined } = {}) {
  let db;
  let app;
  let current;
  beforeAll(async () => {
    db = await connect(await serverDatabases('postgres', serverUrl).create());
    const url = Object.assign(new URL(poolerUrl), { pathname: new URL(db.url).pathname }).href;
    const writerOf = () => {
      const writer = tableWriter('target', { dataSource, mode: current.mode });
      // A wrapper is not told of refusals, so its failed writes are halved.
      return current.isWrapped ? { ...writer, write: (...args) => writer.write(...args) } : writer;
    };
    const builder = job('load').step('load', (step) =>
      step
        .read(() => current.items)
        .write(writerOf)
        .chunk({ size: () => current.chunkSize ?? 80 })
        .skip({ on: [RecordError], limit: () => current.skipLimit ?? Infinity })
        .listener({ onSkipInWrite: (error) => void current.causes.push(error.cause?.code) }),
    );
    app = await startJobs([builder], dataSource ? { dataSources: { [dataSource]: url } } : { databaseUrl: url });
    await db.sql(
      'CREATE TABLE parent (id bigint PRIMARY KEY, amount numeric UNIQUE)',
      'INSERT INTO parent SELECT n, n / 10.0 FROM generate_series(0, 200) n WHERE n % 8 <> 7',
      'CREATE TABLE log (n integer)',
    );
  });
  return async (definition, items, options = {}) => {
    await db.sql(`DROP TABLE IF EXISTS target; DROP FUNCTION IF EXISTS fire; TRUNCATE log; ${definition}`);
    current = { items, causes: [], ...options };
    const { id, status, exitDescription, totals, steps } = await app.run('load');
    const { items: rejects } = await app.operator.rejects(id, { limit: 1000 });
    const rows = await db.sql('SELECT id::int, code, parent, amount, n FROM target ORDER BY 1, 2, 3, 4, 5');
    const log = await db.sql('SELECT n FROM log');
    const [{ bytes }] = await db.sql(`SELECT pg_relation_size('target')::int AS bytes`);
    const outcome = { status, exitDescription, totals, rejects, rows, log, causes: current.causes };
    return { outcome, rollbackCount: steps[0].rollbackCount, bytes };
  };
}

function testAgainstHalving(load, tables) {
  test.each(Object.keys(tables))('with %s, a load ends as it does by halving', async (name) => {
    const items = fc.sample(item, { seed: name.length, numRuns: 160, unbiased: true });
    const halved = await load(tables[name], items, { isWrapped: true });
    const asked = await load(tables[name], items);
    expect(completed(asked.outcome)).toEqual(halved.outcome);
    expect(asked.outcome.totals.rejected).toBeGreaterThan(20);
    expect(asked.rollbackCount < halved.rollbackCount).toBe(name in PLAIN_TABLES);
  });
}

describeWith('TEST_POSTGRES_URL', 'Rows that break keys on PostgreSQL', (serverUrl) => {
  const load = useLoader(serverUrl);
  testAgainstHalving(load, { ...PLAIN_TABLES, ...OTHER_TABLES });

  const KEYED = table(`PRIMARY KEY (id), ${REFERENCE}`);
  const items = range(900).map((id) => ({ id, code: 'a', parent: 1 }));

  test('rows that come again and again take few rollbacks, and leave few dead rows', async () => {
    const once = await load(KEYED, items, { chunkSize: 900 });
    const thrice = await load(KEYED, [...items, ...items, ...items], { chunkSize: 900 });
    expect(thrice.outcome.totals).toMatchObject({ written: 900, rejected: 1800 });
    expect(thrice.rollbackCount).toBe(2);
    expect(thrice.bytes).toBeLessThanOrEqual(2 * once.bytes);
  });

  test('a row that is refused for another reason leaves its key to the next', async () => {
    const last = [
      { id: 2, parent: 7 },
      { id: 2, n: -1 },
      { id: 2, code: 'kept' },
      { id: 2, code: 'late' },
    ];
    const { outcome } = await load(KEYED, [{ id: 1 }, { id: 1 }, ...last]);
    expect(outcome.rows.map(({ code }) => code)).toEqual([null, 'kept']);
    expect(outcome.causes).toEqual(['23505', '23503', '23514', '23505']);
  });

  test('the skip limit is passed at the same record', async () => {
    const repeated = items.map((each, index) => (index % 9 === 8 ? items[0] : each));
    const halved = await load(KEYED, repeated, { skipLimit: 30, isWrapped: true });
    const asked = await load(KEYED, repeated, { skipLimit: 30 });
    expect(asked.outcome.exitDescription).toContain('The last: record 279, id: 1 is repeated');
    expect(asked.outcome).toEqual(halved.outcome);
  });

  test('an upsert of whole chunks ends as one of single rows does', async () => {
    const sample = fc.sample(item, { seed: 5, numRuns: 160, unbiased: true });
    const definition = table('PRIMARY KEY (id), UNIQUE (n)');
    const inSmallChunks = await load(definition, sample, { mode: 'upsert', chunkSize: 3 });
    const inOneChunk = await load(definition, sample, { mode: 'upsert', chunkSize: 160 });
    expect(completed(inOneChunk.outcome)).toEqual(inSmallChunks.outcome);
  });

  test('an upsert refuses a long text that a cast would cut', async () => {
    const withLongCode = items.with(500, { id: 501, code: 'abcde', parent: 1 });
    const { outcome } = await load(KEYED, withLongCode, { mode: 'upsert', chunkSize: 900 });
    expect(outcome.totals).toMatchObject({ written: 899, rejected: 1 });
    expect(outcome.rejects[0].errors[0].field).toBe('code');
  });

  describeWith('TEST_PGBOUNCER_URL', 'in another database, through PgBouncer', (poolerUrl) => {
    const name = 'unique and foreign keys';
    testAgainstHalving(useLoader(serverUrl, { poolerUrl, dataSource: 'other' }), { [name]: PLAIN_TABLES[name] });
  });
});
