import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import * as chunkwise from '../../src/files.js';
import { BadRecord } from '../../src/index.js';
import { checkReaderContract } from '../../src/testing/reader-contract.js';
import { fileOf, newRun } from './reading.js';
import { Payment } from './rows.js';
import { row, workbook } from './workbook.js';

// The third record is bad, and only the last one tells that the day comes first.
const rows = [
  ['1', 'Zoë', '1.50', '03/04/2020'],
  ['2', 'Ada', '2.50', '04/04/2020'],
  ['x', 'Ben', '3.50', '05/04/2020'],
  ['4', 'Cyd', '4.50', '13/04/2020'],
];
const names = ['id', 'payee', 'amount', 'paidOn'];
const objects = rows.map((cells) => Object.fromEntries(names.map((name, index) => [name, cells[index]])));
const lines = (write) => rows.map(write).join('\r\n');
const columns = { id: [1, 1], payee: [2, 4], amount: [5, 8], paidOn: [9, 18] } as const;
const pattern = /(?<id>.) (?<payee>.+) (?<amount>.+) (?<paidOn>.+)/;
const typed = { delimiter: ',', types: { P: { row: Payment }, END: {} } };
const element = (cells) => `<p>${names.map((name, index) => `<${name}>${cells[index]}</${name}>`).join('')}</p>`;
const inTurn = (file, options) =>
  chunkwise.multiFileReader([fileOf('b', '[]'), file], (it) => chunkwise.fileReader(it, options));

const cases = [
  ['JSON', chunkwise.jsonReader, JSON.stringify({ a: { b: objects }, z: 1 }, null, 1), { arrayPath: 'a.b' }],
  ['JSON Lines in gzip', chunkwise.jsonLinesReader, gzipSync(lines((_, n) => JSON.stringify(objects[n])))],
  ['XML', chunkwise.xmlReader, `<a><b>${lines(element)}</b></a>`, { recordElement: 'p' }],
  ['xlsx', chunkwise.xlsxReader, await workbook({ A: row('Title') + row(...names) + lines((it) => row(...it)) })],
  ['fixed width', chunkwise.fixedWidthReader, `top\n${lines((it) => it.join(''))}`, { columns, skipLines: 1 }],
  ['lines by pattern', chunkwise.lineReader, lines((it) => it.join(' ')), { pattern }],
  ['record types', chunkwise.recordTypesReader, lines((it) => `P,${it}`), typed],
  ['several lines', chunkwise.multiLineReader, lines((it) => `P,${it}\nEND`), { ...typed, end: 'END' }],
  ['any format', chunkwise.fileReader, `${names}\n${lines(String)}`],
  ['several files', inTurn, JSON.stringify(objects)],
].map(([name, make, content, options]) => ({ name, make, content, options: { row: Payment, ...options } }));

describe.each(cases)('the reader of $name', ({ make, content, options }) => {
  const file = fileOf('input', content);

  it('gives the same records whenever it is stopped', async () => {
    const items = await checkReaderContract({ reader: () => make(file, options), chunkSizes: [1, 3] });
    const payments = items.map((item) => item.byType?.P[0] ?? item.fields ?? item);
    expect(payments.map(({ paidOn }) => paidOn?.getUTCDate())).toEqual([3, 4, undefined, 13]);
    expect(items[2]).toBeInstanceOf(BadRecord);
  });

  it('refuses the checkpoint of another file', async () => {
    const [reader, other] = [make(file, options), make({ ...file, sha256: '0'.repeat(64) }, options)];
    await reader.open(undefined, newRun());
    await expect(other.open(reader.checkpoint(), newRun())).rejects.toThrow('has changed since this run began');
    await Promise.all([reader.close(), other.close()]);
  });
});

it('the reader of plain lines gives the same lines whenever it is stopped', async () => {
  const file = fileOf('input', 'a\r\n\r\nb\rc');
  expect(await checkReaderContract({ reader: () => chunkwise.lineReader(file) })).toEqual(['a', 'b', 'c']);
});

it.each([
  ['arrayPath', '{"a":[],"b":[]}'],
  ['recordElement', '<l><a/><b/></l>'],
  ['sheet', workbook({ a: row('x'), b: row('x') })],
])('a restart with another %s is refused', async (option, content) => {
  const file = fileOf('input', await content);
  const [reader, other] = ['a', 'b'].map((value) => chunkwise.fileReader(file, { [option]: value }));
  await reader.open(undefined, newRun());
  await expect(other.open(reader.checkpoint(), newRun())).rejects.toThrow(new RegExp(`in part .* another ${option}`));
  await Promise.all([reader.close(), other.close()]);
});
