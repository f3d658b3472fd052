import { existsSync, readdirSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import yazl from 'yazl';
import { buffer } from 'node:stream/consumers';
import { csvReader, fileReader } from '../../src/files.js';
import { attempt, fileOf, newRun, NO_BUDGET, readAll } from './reading.js';
import { row, workbook, zip } from './workbook.js';

const CSV = 'id,name\n1,Ann\n2,Bo\n';
const ITEMS = [
  { id: '1', name: 'Ann' },
  { id: '2', name: 'Bo' },
];
const zipped = async (parts, options?) => fileReader(fileOf('all.zip', await zip(parts)), options);

describe('a zip file that holds one table', () => {
  it.each([
    ['a.csv', CSV],
    ['export/a.txt', CSV],
    ['a.csv.gz', gzipSync(CSV)],
    ['a.json', JSON.stringify(ITEMS)],
    ['a.jsonl', ITEMS.map((item) => JSON.stringify(item)).join('\n')],
    ['a.xml', '<l><r><id>1</id><name>Ann</name></r><r><id>2</id><name>Bo</name></r></l>'],
    ['a.xlsx', workbook({ A: row('id', 'name') + row('1', 'Ann') + row('2', 'Bo') })],
  ])('is read and resumed: %s', async (name, content) => {
    const { items, origins, warnings } = await readAll(await zipped({ [name]: await content }), {
      size: 1,
      restart: true,
    });
    expect([items, warnings]).toEqual([ITEMS, []]);
    expect(origins[0].file).toBe(`all.zip/${name.replace('export/', '')}`);
  });

  it('is read without its folders and system files, and names other files that it passes over', async () => {
    const archive = new yazl.ZipFile();
    archive.addEmptyDirectory('d');
    for (const name of ['__MACOSX/d/._a.csv', 'd/.DS_Store', 'README.txt', 'd/a.csv']) {
      archive.addBuffer(Buffer.from(CSV), name);
    }
    archive.end();
    const { items, warnings } = await readAll(fileReader(fileOf('upload', await buffer(archive.outputStream))));
    expect([items, warnings]).toEqual([ITEMS, ['upload: read "d/a.csv", not "README.txt"']]);
  });

  it('leaves no copy behind', async () => {
    const run = newRun();
    const reader = await zipped({ 'a.csv': CSV });
    await reader.open(undefined, run);
    expect(readdirSync(run.output.workDirectory)).toHaveLength(1);
    await reader.close();
    expect(readdirSync(run.output.workDirectory)).toEqual([]);
  });

  it('is refused past the limit before anything is unpacked', async () => {
    const run = newRun();
    const reader = await zipped({ 'a.csv': CSV.repeat(100) }, { maxUnpackedBytes: 1000 });
    await expect(reader.open(undefined, run)).rejects.toThrow('all.zip unpacks to more than the limit of 1000 bytes');
    expect(existsSync(run.output.workDirectory)).toBe(false);
  });

  it('refuses the checkpoint of another zip file', async () => {
    const reader = await zipped({ 'a.csv': CSV });
    await readAll(reader);
    const other = await zipped({ 'a.csv': CSV.replace('Ann', 'Eva') });
    await expect(other.open(reader.checkpoint(), newRun())).rejects.toThrow('has changed since');
    await other.close();
  });
});

describe('another zip file', () => {
  it.each([
    [{ 'a.csv': CSV, 'd/b.json': '[]' }, 'all.zip is a zip archive of 2 tables: "a.csv", "d/b.json". Send one'],
    [{ 'a.pdf': '%PDF-' }, 'all.zip is a zip archive without a table: "a.pdf"'],
  ])('is refused with a list of what it holds', async (parts, message) => {
    await expect(readAll(await zipped(parts))).rejects.toThrow(message);
  });

  it('gives no record when it is damaged, cut off or has a password', async () => {
    const good = await zip({ 'a.csv': CSV }, false);
    const changed = Buffer.from(good.toString('latin1').replace('Ann', 'Amn'), 'latin1');
    const locked = await zip({ 'a.csv': CSV });
    const flagsOffset = locked.indexOf('PK\x01\x02') + 8;
    locked[flagsOffset] |= 1;
    for (const [bytes, message] of [
      [changed, 'damaged or incomplete zip file (the checksum is wrong)'],
      [good.subarray(0, 50), 'damaged or incomplete zip file'],
      [locked, '"a.csv" has a password'],
    ]) {
      const { items, failure } = await attempt(fileReader(fileOf('all.zip', bytes)));
      expect([items, failure.message]).toEqual([[], expect.stringContaining(message)]);
    }
  });
});

it('fileReader goes on from the checkpoint of csvReader', async () => {
  const file = fileOf('a.csv', CSV);
  const [first, second] = [csvReader(file), fileReader(file)];
  await first.open(undefined, newRun());
  await first.read(1, NO_BUDGET);
  await second.open(first.checkpoint(), newRun());
  expect(await second.read(5, NO_BUDGET)).toMatchObject({ items: [ITEMS[1]] });
  await Promise.all([first.close(), second.close()]);
});
