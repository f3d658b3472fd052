import { describe, expect, it } from 'vitest';
import { csvWriter, fixedWidthWriter, jsonLinesWriter, jsonWriter } from '../../src/files.js';
import { lineWriter, xlsxWriter, xmlWriter } from '../../src/files.js';
import { checkWriterContract } from '../../src/testing/writer-contract.js';
import { unzip } from './driver.js';

const items = [
  { id: 1, city: 'Köln' },
  { id: 2, city: 'a/b' },
  { id: 3, city: 'Köln', note: 'x,"y"' },
  { id: 4, city: 'KÖLN' },
  { id: 5, city: 'Köln' },
];
const footer = ({ count }) => `${count} items`;

async function check(writer, encoding = 'utf8', chunkSizes = [2]) {
  const files = await checkWriterContract({ items, writer, chunkSizes });
  return Object.fromEntries(Object.entries(files).map(([name, bytes]) => [name, bytes.toString(encoding)]));
}

describe('every file writer keeps the restart contract', () => {
  it('delimited, with a column that appears late', async () => {
    expect(await check(() => csvWriter({ encoding: 'utf-16', header: footer, footer }), 'utf16le', [1, 3])).toEqual({
      'output.csv': '\uFEFF5 items\nid,city,note\n1,Köln,\n2,a/b,\n3,Köln,"x,""y"""\n4,KÖLN,\n5,Köln,\n5 items\n',
    });
  });

  it('a file per key, rolled over by count', async () => {
    const options = { name: ({ city }) => `${city}.csv`, maxItems: 2, columns: async () => ['id'], footer };
    expect(await check(() => csvWriter(options))).toEqual({
      'Köln-1.csv': 'id\n1\n3\n2 items\n',
      'Köln-2.csv': 'id\n5\n1 items\n',
      'KÖLN-1 (2).csv': 'id\n4\n1 items\n',
      'a_b-1.csv': 'id\n2\n1 items\n',
    });
  });

  it('JSON, rolled over by size', async () => {
    expect(await check(() => jsonWriter({ columns: ['id'], maxBytes: 36 }))).toEqual({
      'output-1.json': '[\n {"id":1},\n {"id":2},\n {"id":3}\n]\n',
      'output-2.json': '[\n {"id":4},\n {"id":5}\n]\n',
    });
  });

  it('JSON Lines', async () => {
    expect(await check(() => jsonLinesWriter())).toEqual({
      'output.jsonl': items.map((item) => `${JSON.stringify(item)}\n`).join(''),
    });
  });

  it('XML, a file per record', async () => {
    const files = await check(() => xmlWriter({ name: ({ id }) => `${id}.xml`, maxItems: 1 }));
    expect(Object.keys(files)).toEqual(['1.xml', '2.xml', '3.xml', '4.xml', '5.xml']);
    expect(files['2.xml']).toContain('<city>a/b</city>');
  });

  it('fixed width', async () => {
    const columns = [
      { field: 'city', width: 5 },
      { field: 'id', width: 2, pad: '0' },
    ];
    expect(await check(() => fixedWidthWriter({ columns, encoding: 'latin1' }), 'latin1')).toEqual({
      'output.txt': 'Köln 01\na/b  02\nKöln 03\nKÖLN 04\nKöln 05\n',
    });
  });

  it('lines', async () => {
    expect(await check(() => lineWriter({ line: ({ id }) => ['BEGIN', `${id}`], lineEnd: '\r\n' }))).toEqual({
      'output.txt': items.map(({ id }) => `BEGIN\r\n${id}\r\n`).join(''),
    });
  });

  it('xlsx', async () => {
    const files = await checkWriterContract({ items, writer: () => xlsxWriter({ footer }), chunkSizes: [2] });
    const sheet = (await unzip(files['output.xlsx']))['xl/worksheets/sheet1.xml'];
    expect(sheet).toMatch(/<c r="C1".*note.*<c r="A6"><v>5<.*<row r="7">.*5 items/);
  });

  it('with no items', async () => {
    const files = await checkWriterContract({ items: [], writer: () => jsonWriter() });
    expect(JSON.parse(files['output.json'])).toEqual([]);
  });
});
