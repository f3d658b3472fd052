import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { beforeAll, expect, test, vi } from 'vitest';
import { CopyToCsv } from '../../src/connectors/files/formats/csv/copy-to-csv.js';
import { csvWriter } from '../../src/files.js';
import { BadRecord, EncodedRow, InvalidRecordError, job, RecordError } from '../../src/index.js';
import { tableReader } from '../../src/sql.js';
import { startJobs } from '../support/app.js';
import { createPostgres, UNUSUAL_SETTINGS } from '../support/postgres.js';
import { describeWith } from '../support/servers.js';
import { completed, connect, range } from './support.js';

/** An application with one job, whose step each call of `run` describes anew. */
async function startStep(options = {}) {
  let current;
  const builder = job('copy').step('copy', (step) =>
    step
      .read(() => current.reader())
      .write(() => current.writer())
      .chunk({ size: () => current.size })
      .skip({ on: [RecordError], limit: 1000 }),
  );
  const app = await startJobs([builder], options);
  return {
    app,
    async run(step) {
      current = step;
      return app.run('copy');
    },
  };
}

test("a user's reader and writer pass encoded rows only while nothing looks at the items", async () => {
  const encoding = { name: 'digits', columns: ['n'], decode: (row) => ({ n: Number(Buffer.from(row).toString()) }) };
  const reader = () => {
    const rest = range(5);
    const take = (limit, toEntry) =>
      rest.splice(0, limit).map((n) => (n === 2 ? new BadRecord(new InvalidRecordError('is two')) : toEntry(n)));
    const read = (limit) => take(limit, (n) => ({ n }));
    return {
      read,
      readEncoded: (limit, _, accepts) =>
        accepts(encoding) ? take(limit, (n) => new EncodedRow(encoding, Buffer.from(`${n}`))) : read(limit),
    };
  };
  const written = {};
  const writer = (name) => ({
    acceptsEncoding: () => name !== 'refusing',
    write(entries) {
      const items = entries.map((entry) => (entry instanceof EncodedRow ? entry.toItem() : entry));
      if (items.some(({ n }) => n === 4)) throw new InvalidRecordError('is four');
      (written[name] ??= []).push(...entries.map((entry, at) => [items[at].n, entry instanceof EncodedRow]));
    },
  });
  const hooks = ['afterRead', 'beforeWrite', 'afterWrite', 'onWriteError', 'onSkipInWrite'];
  const names = ['plain', 'afterChunk', 'refusing', 'processor', ...hooks];
  const jobs = names.map((name) =>
    job(name).step('copy', (step) => {
      const reading = name === 'processor' ? step.read(reader).process((item) => item) : step.read(reader);
      const writing = reading.write(() => ({ ...writer(name), [name]: () => {} }));
      return writing.skip({ on: [RecordError], limit: 2 });
    }),
  );
  const app = await startJobs(jobs);
  for (const name of names) {
    const { id, totals } = completed(await app.run(name));
    const isEncoded = name === 'plain' || name === 'afterChunk';
    expect(written[name], name).toEqual([1, 3, 5].map((n) => [n, isEncoded]));
    expect(totals).toEqual({ records: 5, written: 3, filtered: 0, rejected: 2 });
    expect((await app.operator.rejects(id)).items).toMatchObject([{ phase: 'read' }, { raw: '{"n":4}' }]);
  }
});

describeWith('TEST_POSTGRES_URL', 'Encoded rows from PostgreSQL to CSV', (serverUrl) => {
  let db, step;
  const transcode = vi.spyOn(CopyToCsv.prototype, 'encode');

  beforeAll(async () => {
    db = await connect(await createPostgres(serverUrl, UNUSUAL_SETTINGS));
    step = await startStep({ databaseUrl: db.url });
    await db.sql(`CREATE TABLE drawn (id bigint, word text, note text, f8 float8, f4 float4, amount numeric, flag bool,
      at timestamptz, span interval, doc jsonb, list text[], PRIMARY KEY (word, id))`);
  });

  /**
   * Exports, and gives all that a user can see of it. The chunk at `failAt` fails once, and the restart goes the other
   * way. The record at `refuseAt` is refused by the writer.
   */
  async function exportTable(table, isEncoded, { read, write, size, failAt, refuseAt }: Record<string, never>) {
    const checkpoints = [];
    const keys = new Map();
    let hasFailed = false;
    const reader = () => {
      const inner = tableReader(table, read);
      const listener = {
        afterChunk: ({ records }) =>
          void (read?.readAhead ? checkpoints.push(records) : checkpoints.push(inner.checkpoint())),
        ...(isEncoded === hasFailed && { afterRead() {} }),
      };
      return Object.assign(inner, listener);
    };
    const writer = () => {
      const inner = csvWriter(write);
      return {
        ...inner,
        acceptsEncoding: (encoding) => inner.acceptsEncoding(encoding),
        async write(entries, context) {
          const positions = entries.map((_, index) => context.position(index));
          for (const { record, key } of positions) keys.set(record, key);
          await inner.write(entries, context);
          if (!hasFailed && positions.some(({ record }) => record === failAt)) {
            hasFailed = true;
            throw new Error('The disk is gone.');
          }
          if (positions.some(({ record }) => record === refuseAt)) throw new InvalidRecordError('is refused');
        },
      };
    };
    const first = await step.run({ reader, writer, size });
    const { id, totals, warnings } = completed(hasFailed ? await step.app.restart(first.id) : first);
    const [file] = (await step.app.operator.files(id)).items;
    const { path } = await step.app.operator.file(id, file.name);
    const rejects = (await step.app.operator.rejects(id)).items.map(({ raw, errors }) => ({ raw, errors }));
    return { text: readFileSync(path, 'utf8'), totals, warnings, rejects, checkpoints, keys };
  }

  const pieces = [...'=+-@\'",;|\\\t\r\n\b\f\v .0159eN%aé€😀\ufeff\ufffd\u00a0\u200b\u3000\x1a', '\\N', '\\.', '-1.5'];
  const text = fc.string({ unit: fc.constantFrom(...pieces), maxLength: 4 });
  const floats = ['-0', '-5', 'NaN', '-Infinity', '1e15', '1e20', '1e-5', '0.0001', '1e23', '123456789012345'];
  const orNull = (arbitrary) => fc.option(arbitrary, { freq: 6 });
  const row = fc.record({
    id: fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n).map(String),
    word: text,
    note: orNull(text),
    f8: orNull(
      fc
        .oneof(
          fc.constantFrom(...floats),
          fc.double(),
          fc.integer().map((n) => n / 1000),
        )
        .map(String),
    ),
    f4: orNull(fc.oneof(fc.constantFrom(...floats), fc.float()).map(String)),
    amount: orNull(fc.constantFrom('-1.50', '0', 'NaN', '-Infinity', '1e30')),
    flag: orNull(fc.boolean()),
    at: orNull(fc.constantFrom('2024-02-03 04:05:06.789+00', '-infinity', '0044-03-15 12:00+00 BC')),
    span: orNull(fc.constantFrom('P-1DT2H', 'P1M', 'PT-0.5S')),
    doc: orNull(fc.oneof(text, fc.record({ a: text }), fc.integer())),
    list: orNull(fc.array(text, { maxLength: 2 })),
  });
  const orderBy = fc.constantFrom('f8', 'f4', 'note', 'flag', 'at', 'span', 'amount', 'id');
  const some = (members) => fc.record(members, { requiredKeys: [] });
  const settings = fc.record({
    read: some({
      readAhead: fc.boolean(),
      orderBy: fc.tuple(fc.tuple(orderBy, fc.constantFrom('asc', 'desc'))),
      columns: fc.constantFrom(['note'], ['flag', 'note', 'f8'], ['doc', 'amount', 'list', 'note']),
    }),
    write: some({
      delimiter: fc.constantFrom(',', ';', '\t', '|'),
      lineEnd: fc.constantFrom('\n', '\r\n'),
      lossless: fc.boolean(),
      escapeFormulas: fc.boolean(),
    }),
    size: fc.integer({ min: 15, max: 60 }),
    failAt: fc.nat(300),
    refuseAt: fc.nat(150),
  });

  test('give the bytes, warnings, rejects, record keys and checkpoints that items give, and either resumes the other', async () => {
    const rows = fc.array(row, { minLength: 60, maxLength: 120 });
    const property = fc.asyncProperty(rows, settings, async (rows, settings) => {
      await db.sql('TRUNCATE drawn');
      const insert = 'INSERT INTO drawn SELECT * FROM json_populate_recordset(NULL::drawn, $1) ON CONFLICT DO NOTHING';
      await db.database.dataSource.query(insert, [JSON.stringify(rows)]);
      transcode.mockClear();
      const encoded = await exportTable('drawn', true, settings);
      expect(transcode).toHaveBeenCalled();
      expect(encoded).toEqual(await exportTable('drawn', false, settings));
      expect(encoded.totals.records).toBe((await db.rows('drawn')).length);
    });
    await fc.assert(property, { seed: 16, numRuns: 20, endOnFailure: true });
  });

  test('are paged exactly when large rows cut pages short', async () => {
    await db.sql(
      'CREATE TABLE large (id int PRIMARY KEY, body text)',
      `INSERT INTO large SELECT n, CASE WHEN n BETWEEN 150 AND 170 THEN repeat('a,', 300000) END FROM generate_series(1, 400) n`,
    );
    const settings = { read: { readAhead: true } };
    const [encoded, items] = [await exportTable('large', true, settings), await exportTable('large', false, settings)];
    expect(encoded.totals.written).toBe(400);
    expect(encoded.text === items.text).toBe(true);
  });

  test('do not reach code that has wrapped the reader or the writer, or that picks the columns', async () => {
    await db.sql('CREATE TABLE pairs (a int PRIMARY KEY, b text)', `INSERT INTO pairs VALUES (1, 'x')`);
    const seen = [];
    const wrappedReader = () => {
      const inner = tableReader('pairs');
      const read = async (limit) => {
        const batch = await inner.read(limit);
        seen.push(...batch.items);
        return batch;
      };
      return { ...inner, read };
    };
    const wrappedWriter = () => {
      const inner = csvWriter();
      return { ...inner, write: (items, context) => (seen.push(...items), inner.write(items, context)) };
    };
    completed(await step.run({ reader: wrappedReader, writer: csvWriter }));
    completed(await step.run({ reader: () => tableReader('pairs'), writer: wrappedWriter }));
    expect(seen).toStrictEqual([1, 2].map(() => ({ a: 1, b: 'x' })));
    for (const columns of [['b', 'a'], () => ['b', 'a']]) {
      expect((await exportTable('pairs', true, { write: { columns } })).text).toBe('b,a\nx,1\n');
    }
  });
});
