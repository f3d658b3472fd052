import { rmSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { fileReader, multiFileReader } from '../../src/files.js';
import { fileOf, newRun, NO_BUDGET, readAll } from './reading.js';
import { Payment } from './rows.js';
import { row, workbook, zip } from './workbook.js';

const record = '{"id":1,"payee":"Zoë","amount":"1.50"}';
const texts = {
  csv: 'id;payee;amount\n1;Zoë;1,50\n1;Zoë;1,50',
  json: ` [\n${record},${record}]`,
  jsonl: `${record}\n${record}`,
  xml: `<all>${'<p id="1"><payee>Zoë</payee><amount>1.50</amount></p>'.repeat(2)}</all>`,
};
const expected = Array(2).fill({ id: 1, payee: 'Zoë', amount: '1.50' });
const read = (name, content, options?) => readAll(fileReader(fileOf(name, content), options));

describe('fileReader', () => {
  it.each(Object.entries(texts))('finds %s under any name, with gzip and in UTF-16', async (format, text) => {
    const forms = [text, `\ufeff${text}`, gzipSync(text), Buffer.from(`\ufeff${text}`, 'utf16le')];
    for (const name of ['upload', `a.${format.toUpperCase()}.gz`, 'a.xls']) {
      for (const form of forms) expect((await read(name, form, { row: Payment })).items).toMatchObject(expected);
    }
  });

  it('believes the content over the name, and says so', async () => {
    const bytes = await workbook({ A: row('id', 'payee', 'amount') + row('1', 'Zoë', '1.50').repeat(2) });
    const { items, warnings } = await read('a.csv', bytes, { row: Payment });
    expect(items).toMatchObject(expected);
    expect(warnings[0]).toContain('a.csv: read as xlsx');
    expect((await read('a.json', `${texts.jsonl}\noops\n${record}`)).items).toHaveLength(3);
    expect((await read('a.csv', '{"a":1}\n{"a":2}', { format: 'csv', delimiter: ',' })).items).toEqual([
      { '{"a":1}': '{"a":2}' },
    ]);
  });

  it.each(['[id],[name]', '<id>,<name>', '{id},{name}', '[1],[2]'])('takes %s for a header', async (header) => {
    expect(Object.keys((await read('upload', `${header}\n1,x`)).items[0]).join()).toBe(header);
  });

  it('takes names in angle brackets with tabs between them for a header', async () => {
    expect((await read('upload', '<DATE>\t<OPEN>\n1\t2')).items).toEqual([{ '<DATE>': '1', '<OPEN>': '2' }]);
  });

  it.each([
    [Buffer.from('d0cf11e0a1b11ae1', 'hex'), 'damaged'],
    ['%PDF-1.6\n', 'a PDF document'],
    [zip({}), 'a zip archive'],
    [zip({ 'content.xml': '<a/>' }), 'an OpenDocument file'],
    [workbook({ A: row('a') }).then((bytes) => bytes.subarray(0, 300)), 'damaged'],
    [workbook({ A: row('a') }).then((bytes) => gzipSync(bytes)), 'a workbook or a zip file inside a gzip file'],
    ['<!DOCTYPE html><html><table>', 'a web page'],
  ])('refuses file %# by its kind', async (content, kind) => {
    await expect(read('upload', await content)).rejects.toThrow(`upload is ${kind}`);
  });
});

describe('multiFileReader', () => {
  const files = () => [fileOf('a.csv', 'n\n1\n2'), fileOf('b.json', '[]'), fileOf('c.jsonl', '{"n":"3"}\n{"n":"4"}')];

  it('tells the file of each record, and the progress over all', async () => {
    const { items, origins, progress } = await readAll(
      multiFileReader(files(), (file) => fileReader(file)),
      { size: 1 },
    );
    expect(items.map(({ n }) => n)).toEqual(['1', '2', '3', '4']);
    expect(origins.map(({ file, line }) => `${file}:${line}`)).toEqual([
      'a.csv:2',
      'a.csv:3',
      'c.jsonl:1',
      'c.jsonl:2',
    ]);
    expect(progress).toEqual([...new Set(progress)].sort());
    expect(progress.at(-1)).toBe(1);
  });

  it('takes a plain iterable as the reader of a file', async () => {
    const reader = multiFileReader(files(), ({ name }) => [`${name} 1`, `${name} 2`]);
    const { items, origins } = await readAll(reader, { size: 1, restart: true });
    expect(items).toEqual(['a.csv 1', 'a.csv 2', 'b.json 1', 'b.json 2', 'c.jsonl 1', 'c.jsonl 2']);
    expect(origins[2].file).toBe('b.json');
  });

  it('needs no finished file after a restart, and refuses another list', async () => {
    const list = files();
    const readerOf = (given) => multiFileReader(given, (file) => fileReader(file));
    const reader = readerOf(list);
    await reader.open(undefined, newRun());
    for (let count = 0; count < 3; count++) await reader.read(1, NO_BUDGET);
    const state = reader.checkpoint();
    await reader.close();
    rmSync(list[0].path);
    await reader.open(state, newRun());
    expect((await reader.read(5, NO_BUDGET)).items).toEqual([{ n: '4' }]);
    await reader.close();
    await expect(readerOf(list.toReversed()).open(state, newRun())).rejects.toThrow('The list of files has changed');
  });
});
