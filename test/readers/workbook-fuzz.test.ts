import fc from 'fast-check';
import * as SheetJs from '@e965/xlsx';
import { expect, it } from 'vitest';
import { xlsxReader } from '../../src/files.js';
import { savedWorkbook } from './other-workbooks.js';
import { attempt, fileOf } from './reading.js';
import { zip } from './workbook.js';

/** For a longer search: PROPERTY_RUNS=500 PROPERTY_SEED=2. A file that is not xlsx starts a process, and gets fewer. */
const seed = Number(process.env.PROPERTY_SEED ?? 1);
const runsOf = (format) => Number(process.env.PROPERTY_RUNS ?? (format === 'xlsx' ? 60 : 3));
const TIMEOUT = process.env.PROPERTY_RUNS ? 0 : undefined;

const read = (bytes) => attempt(xlsxReader(fileOf('damaged', bytes), { maxUnpackedBytes: 1_000_000 }));

const insertions = fc.oneof(
  fc.uint8Array({ maxLength: 4 }).map((bytes) => Buffer.from(bytes)),
  fc
    .constantFrom('\xff\xff\xff\x7f', '\0\0\0\0', '99999999', '-1', '<', '"', '</row>', 'XFD')
    .map((text) => Buffer.from(text, 'latin1')),
);
const damage = fc.array(
  fc.record({
    at: fc.noBias(fc.nat(999_999)),
    bytes: insertions,
    how: fc.constantFrom('overwrite', 'overwrite', 'overwrite', 'insert', 'cut'),
  }),
  { minLength: 1, maxLength: 3 },
);

function damaged(good, edits) {
  return edits.reduce((file, { at, bytes, how }) => {
    const index = at % (file.length + 1);
    const rest = { overwrite: index + bytes.length, insert: index, cut: file.length }[how];
    return Buffer.concat([file.subarray(0, index), bytes, file.subarray(rest)]);
  }, good);
}

function partsOf(bytes) {
  const { FullPaths, FileIndex } = SheetJs.CFB.read(bytes, { type: 'buffer' });
  const parts = FullPaths.map((path, index) => [
    path.replace(/^[^/]*\//, ''),
    Buffer.from(FileIndex[index].content ?? ''),
  ]);
  return Object.fromEntries(parts.filter(([name, content]) => /^[\w[]/.test(name) && content.length > 0));
}

function expectClearError(failure) {
  expect([failure.name, failure.message]).toEqual(['FatalError', expect.stringMatching(/^damaged\b/)]);
}

it.each(['xlsx', 'xlsb', 'ods'])(
  'a damaged %s file gives the right records, or none and a clear error',
  async (format) => {
    const good = savedWorkbook('orders', format);
    const expected = (await read(good)).items;
    const property = fc.asyncProperty(damage, async (edits) => {
      const { items, failure } = await read(damaged(good, edits));
      if (failure) expectClearError(failure);
      expect(items).toEqual(failure ? [] : expected);
    });
    await fc.assert(property, { seed, numRuns: runsOf(format), endOnFailure: true });
  },
  TIMEOUT,
);

it.each(['xlsx', 'xlsb', 'ods', 'xls'])(
  'damage that no checksum shows in %s gives records or a clear error',
  async (format) => {
    const good = savedWorkbook('orders', format);
    const parts = format === 'xls' ? { workbook: good } : partsOf(good);
    const names = Object.keys(parts).filter((name) => /workbook|sheet2|styles|sharedStrings|content\.xml/.test(name));
    const property = fc.asyncProperty(fc.constantFrom(...names), damage, async (name, edits) => {
      const part = damaged(parts[name], edits);
      const { items, bad, warnings, failure } = await read(
        format === 'xls' ? part : await zip({ ...parts, [name]: part }),
      );
      if (failure) expectClearError(failure);
      else expect(items.length + bad.length > 0 || /is empty|no records/.test(warnings.join())).toBe(true);
    });
    await fc.assert(property, { seed, numRuns: runsOf(format), endOnFailure: true });
  },
  TIMEOUT,
);
