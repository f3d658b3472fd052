import { writeFileSync, readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { IsDate } from 'class-validator';
import iconv from 'iconv-lite';
import { describe, expect, it } from 'vitest';
import { csvRanges } from '../../src/connectors/files/formats/csv/csv-ranges.js';
import { csvReader } from '../../src/connectors/files/formats/csv/csv-reader.js';
import { checkReaderContract } from '../../src/testing/reader-contract.js';
import { Employee, fileOf, linesOf, newRun, NO_BUDGET, readFile } from './support.js';

const SMALL = 'Staff\r\nid;name;joiningYear\r\n1;"Zoë\r\nLee";2010\r\n\r\n2;"Bo;2011\r3;José;x\n4;Al;2012,0';
const LARGE = `id,name\r\n${linesOf(12_000, (n) => (n % 1000 === 7 ? `${n},"stray\r` : `${n},"東京\r\n${n},""山田"""\r`))}`;

async function opened(file, options?, state?) {
  const reader = csvReader(file, options);
  await reader.open(state, newRun());
  return reader;
}

async function checkpointAfter(count, file, options?) {
  const reader = await opened(file, options);
  await reader.read(count, NO_BUDGET);
  const state = reader.checkpoint();
  await reader.close();
  return state;
}

async function next(file, options, state) {
  const reader = await opened(file, options, state);
  const { items } = await reader.read(1, NO_BUDGET);
  await reader.close();
  return items[0];
}

describe('a restart', () => {
  it.each([
    ['UTF-8', Buffer.from(`\ufeff${SMALL}`)],
    ['gzipped windows-1252', gzipSync(iconv.encode(SMALL, 'windows-1252'))],
  ])('keeps the reader contract in %s', async (_, bytes) => {
    const file = fileOf(bytes);
    const items = await checkReaderContract({ reader: () => csvReader(file, { row: Employee }) });
    expect(items.map((item) => item.name)).toEqual(['Zoë\r\nLee', undefined, undefined, 'Al']);
  });

  it('keeps the reader contract in a range', async () => {
    const file = fileOf(`a,b\n${linesOf(9, (n) => `${n},"x\ny"`)}`);
    const [, range] = await csvRanges(file, 3);
    const items = await checkReaderContract({ reader: () => csvReader(file, { range }) });
    expect(items.map(({ a }) => a)).toEqual(['3', '4', '5']);
  });

  it('seeks, and does not read again what is committed', async () => {
    const file = fileOf(`a,b\n${linesOf(100_000, (n) => `${n},x`)}`);
    const state = await checkpointAfter(90_000, file);
    writeFileSync(file.path, readFileSync(file.path).fill('"', 200_000, 600_000));
    expect(await next(file, {}, state)).toEqual({ a: '90000', b: 'x' });
  });

  it('keeps what was found out about a column', async () => {
    class Visit {
      @IsDate() day: Date;
    }
    const file = fileOf('day\n12/25/2020\n03/04/2020\n');
    const state = await checkpointAfter(1, file, { row: Visit });
    expect(await next(file, { row: Visit }, state)).toEqual({ day: new Date('2020-03-04') });
  });

  it('refuses another file, delimiter or encoding', async () => {
    const file = fileOf('a,b\n1,2\n3,4\n');
    const state = await checkpointAfter(1, file.path);
    await expect(opened(fileOf('a,b\n1,2\n3,5\n').path, {}, state)).rejects.toThrow('has changed since');
    await expect(opened(file, { delimiter: ';' }, state)).rejects.toThrow('another delimiter');
    await expect(opened(file, { encoding: 'big5' }, state)).rejects.toThrow('was read in part as utf-8');
  });
});

it('ends a batch at its budget of bytes, and reports progress', async () => {
  const reader = await opened(fileOf(`a,b\n${linesOf(100, () => '1234,6789')}`));
  const batch = await reader.read(1000, { bytes: 495, deadline: Infinity });
  expect([batch.items.length, batch.bytes]).toEqual([50, 500]);
  expect(reader.progress()).toBeCloseTo(0.5, 1);
  await reader.read(1000, NO_BUDGET);
  expect(reader.progress()).toBe(1);
  await reader.close();
});

describe('ranges', () => {
  it.each([
    ['UTF-8', Buffer.from(LARGE)],
    ['UTF-16', iconv.encode(LARGE, 'utf-16')],
    ['Shift-JIS', iconv.encode(LARGE, 'shift_jis')],
    ['gzip', gzipSync(LARGE)],
  ])('together are the whole file, line numbers too, in %s', async (_, bytes) => {
    const file = fileOf(bytes);
    const whole = await readFile(file);
    expect([whole.items.length, whole.rejects.length]).toEqual([11_988, 12]);
    expect(whole.items.every(({ id, name }) => name === `東京\r\n${id},"山田"`)).toBe(true);

    const ranges = JSON.parse(JSON.stringify(await csvRanges(file, 5)));
    const parts = await Promise.all(ranges.map((range) => readFile(file, { range })));
    for (const key of ['items', 'lines', 'rejects']) {
      expect(JSON.stringify(parts.flatMap((part) => part[key]))).toBe(JSON.stringify(whole[key]));
    }
    expect(parts.map(({ items }) => Math.round(items.length / 2400))).toEqual([1, 1, 1, 1, 1]);
  });

  it('are fewer when the records are few, and fit only their file', async () => {
    expect(await csvRanges(fileOf('a,b\n1,2\n3,4\n\n\n'), 8)).toHaveLength(2);
    const ranges = await csvRanges(fileOf('a,b\n'), 8);
    expect(ranges).toHaveLength(1);
    await expect(readFile(fileOf('a,c\n'), { range: ranges[0] })).rejects.toThrow('has changed');
  });
});
