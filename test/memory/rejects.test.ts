import { beforeAll, expect, test } from 'vitest';
import { BadRecord, InvalidRecordError, job, RecordError } from '../../src/index.js';
import { packReject, unpackReject } from '../../src/repository/stored-reject.js';
import { range } from '../sql/support.js';
import { startJobs } from '../support/app.js';
import { describeEachDatabase, query } from '../support/databases.js';

const COLUMNS = range(1000).map((number) => `column ${number}`);

function badRow(line, cells, columns = COLUMNS, file = 'a.csv') {
  const origin = { file, line, raw: cells.join(','), row: { columns, cells, delimiter: ',' } };
  return new BadRecord(new InvalidRecordError('is bad'), origin);
}

describeEachDatabase('rejects', ({ create }) => {
  let url, app, records;

  beforeAll(async () => {
    url = await create();
    const reject = job('reject').step('load', (step) =>
      step
        .read(() => records)
        .write(() => () => {})
        .chunk({ size: 250 })
        .skip({ on: [RecordError], limit: 1_000_000 }),
    );
    app = await startJobs([reject], { databaseUrl: url });
  });

  async function run(badRecords) {
    records = badRecords;
    const execution = await app.run('reject');
    expect(execution).toMatchObject({ status: 'COMPLETED', totals: { rejected: records.length } });
    return execution;
  }

  async function pagesOf({ id }, filter = {}) {
    const pages = [];
    let cursor;
    do {
      const { items, next } = await app.operator.rejects(id, { ...filter, cursor, limit: 10_000 });
      pages.push(items);
      cursor = next;
    } while (cursor);
    return pages;
  }

  async function csvOf({ id }, filter?) {
    let text = '';
    for await (const piece of await app.operator.rejectsCsv(id, filter)) {
      text += piece;
    }
    return text;
  }

  test('of wide rows are stored in about the size of the rows, and read in pages of bounded size', async () => {
    const cells = COLUMNS.map(() => '1');
    const execution = await run(range(600).map((line) => badRow(line, cells)));

    const sizeOf = (column, table) =>
      `(SELECT SUM(LENGTH(${column})) FROM ${table} WHERE instance_id = '${execution.instanceId}')`;
    const [{ size }] = await query(
      url,
      `SELECT ${sizeOf('record', 'chunkwise_reject')} + ${sizeOf('value', 'chunkwise_context')} AS size`,
    );
    expect(Number(size) / (600 * cells.join(',').length)).toBeLessThan(1.2);

    const pages = await pagesOf(execution);
    expect(pages.flat().map(({ line }) => line)).toEqual(range(600));
    expect(pages.at(-1).at(-1).row).toEqual({ columns: COLUMNS, cells, delimiter: ',' });
    expect(Math.max(...pages.map((page) => JSON.stringify(page).length))).toBeLessThan(9 * 2 ** 20);
  });

  test('that grow from a few bytes to 250 kB are all read, in pages of bounded size', async () => {
    const execution = await run(range(90).map((line) => badRow(line, ['x'.repeat(line < 20 ? 1 : 250_000)], ['a'])));
    const pages = await pagesOf(execution);
    expect(pages.flat().map(({ line }) => line)).toEqual(range(90));
    expect(Math.max(...pages.map((page) => page.length))).toBeLessThan(60);
  });

  test('are filtered across many, and a download lets other work run', async () => {
    const isRare = (line) => line === 3 || line === 5000 || line === 5001;
    const execution = await run(
      range(5200).map((line) =>
        isRare(line) ? badRow(line, [`${line}`], ['b'], 'b.csv') : badRow(line, ['1'], ['a']),
      ),
    );
    expect(await csvOf(execution, { file: 'b.csv' })).toBe(
      '\uFEFFb,error\r\n3,is bad\r\n5000,is bad\r\n5001,is bad\r\n',
    );

    let turns = 0;
    let immediate;
    const countTurn = () => {
      turns++;
      immediate = setImmediate(countTurn);
    };
    countTurn();
    const csv = await csvOf(execution);
    clearImmediate(immediate);
    expect(csv.split('\r\n')).toHaveLength(5202);
    expect(csv).toMatch(/^\uFEFFstep,file,line,raw,error/);
    expect(turns).toBeGreaterThan(20);
  });

  test('that hold their own header, as the first release stored them, read the same beside new ones', async () => {
    const execution = await run([badRow(2, ['1', '2'], ['a', 'b']), badRow(3, ['3', '4'], ['a', 'b'])]);
    const [before] = await pagesOf(execution);
    await query(
      url,
      `UPDATE chunkwise_reject SET record = '${JSON.stringify(before[0])}'
       WHERE instance_id = '${execution.instanceId}' AND record LIKE '%"line":2%'`,
    );
    expect(await pagesOf(execution)).toEqual([before]);
    expect(await csvOf(execution)).toBe('\uFEFFa,b,error\r\n1,2,is bad\r\n3,4,is bad\r\n');
  });
});

test.each([
  ['a,b', ['a', 'b'], true],
  ['a', ['a', '', ''], true],
  ['a,b,,', ['a', 'b'], true],
  ['"a,""b""",c,"",d"e', ['a,"b"', 'c', '', 'd"e'], true],
  ['"a\n,,b",c', ['a\n,,b', 'c'], true],
  ["'a,b',c,", ['a,b', 'c', ''], false],
  ['"a,b', ['"a', 'b'], false],
  [undefined, ['', 'a', ''], false],
])('the row %j comes back with the cells that it had', (raw, cells, isStoredOnce) => {
  const row = { columns: ['x'], cells, delimiter: ',' };
  const reject = { step: 'load', phase: 'read', kind: 'Error', errors: [], raw, row };
  const { stored, header } = packReject(reject);
  expect(unpackReject(JSON.parse(JSON.stringify(stored)), header)).toEqual(reject);
  expect(stored.cells === undefined).toBe(isStoredOnce);
});
