import fc from 'fast-check';
import { expect, it } from 'vitest';
import { csvReader, xlsxReader } from '../../src/files.js';
import { fileOf, readAll } from './reading.js';
import { row, workbook } from './workbook.js';

/** For a longer search: PROPERTY_RUNS=5000 PROPERTY_SEED=2 */
const numRuns = Number(process.env.PROPERTY_RUNS ?? 100);
const seed = Number(process.env.PROPERTY_SEED ?? 1);

const NAMES = ['Item', 'Place', 'Owner', 'Kind', 'Level', 'Source'];
const WORDS = ['Oslo', 'Rome', 'Bern', 'Lima', 'New York', 'Riga', 'Graz'];
const NOTES = ['moved', 'see above', 'check this', '12'];
const TITLES = [['Stock list'], ['# exported by night'], ['Author:', 'Al'], ['Printed 2024-05-01'], []];
const CELLS = {
  word: (n) => WORDS[n % WORDS.length],
  code: (n) => `K${n}`,
  number: (n) => String(n * 7),
  fraction: (n) => `${n}.25`,
  date: (n) => `2024-03-${10 + (n % 19)}`,
};

const sometimes = (arbitrary, otherwise) =>
  fc.oneof({ weight: 4, arbitrary: fc.constant(otherwise) }, { weight: 1, arbitrary });

const drawnTable = fc.record({
  kinds: fc.array(fc.constantFrom(...Object.keys(CELLS)), { minLength: 2, maxLength: NAMES.length }),
  titles: fc.array(fc.constantFrom(...TITLES), { maxLength: 3 }),
  records: fc.array(
    fc.record({
      number: fc.nat(99),
      blankRowsAbove: sometimes(fc.integer({ min: 1, max: 2 }), 0),
      missingCells: sometimes(fc.integer({ min: 1, max: 2 }), 0),
      emptyColumn: sometimes(fc.integer({ min: 1, max: 5 }), -1),
      notes: sometimes(fc.subarray(NOTES), []),
    }),
    { minLength: 1, maxLength: 12 },
  ),
  /** From this record on, each has these notes beside it. */
  notesFrom: fc.nat(12),
  lateNotes: fc.subarray(NOTES, { maxLength: 3 }),
  /** Spreadsheets save every row as wide as the widest. */
  isPadded: fc.boolean(),
  delimiter: fc.constantFrom(',', ';', '\t'),
  batchSize: fc.constantFrom(2, 1000),
});

/** Returns all rows from the top, and the cells of each record by its line. */
function layOut({ kinds, titles, records, notesFrom, lateNotes, isPadded }) {
  const rows = [...titles, NAMES.slice(0, kinds.length)];
  const recordsByLine = new Map();
  records.forEach(({ number, blankRowsAbove, missingCells, emptyColumn, notes }, index) => {
    const cells = kinds.map((kind, column) => (column === emptyColumn ? '' : CELLS[kind](number + column)));
    const beside = index >= notesFrom ? lateNotes : notes;
    const kept = beside.length > 0 ? cells : cells.slice(0, Math.max(1, cells.length - missingCells));
    rows.push(...Array(blankRowsAbove).fill([]), [...kept, ...beside]);
    recordsByLine.set(rows.length, kept);
  });
  const width = Math.max(...rows.map((cells) => cells.length));
  const pad = (cells) => Array.from({ length: width }, (_, column) => cells[column] ?? '');
  return { rows: isPadded ? rows.map(pad) : rows, recordsByLine };
}

const READERS = {
  CSV: (rows, { delimiter }) => csvReader(fileOf('in.csv', rows.map((cells) => `${cells.join(delimiter)}\n`).join(''))),
  xlsx: async (rows) =>
    xlsxReader(fileOf('in.xlsx', await workbook({ A: rows.map((cells) => row(...cells)).join('') }))),
};

it.each(Object.keys(READERS))('each record of an untidy table is read or rejected, in %s', async (format) => {
  const property = fc.asyncProperty(drawnTable, async (table) => {
    const { rows, recordsByLine } = layOut(table);
    const reader = await READERS[format](rows, table);
    const { items, origins, bad, warnings } = await readAll(reader, { size: table.batchSize, restart: true });
    const shown = rows.map((cells) => cells.join(table.delimiter)).join('\n');

    const lines = origins.map(({ line }) => line);
    expect(
      lines.filter((line) => recordsByLine.has(line)),
      shown,
    ).toEqual([...recordsByLine.keys()]);

    const counts = warnings.find((warning) => warning.includes(': left out '))?.match(/\d+/g) ?? [];
    const leftOutCount = counts.map(Number).reduce((sum, count) => sum + count, 0);
    expect(1 + lines.length + leftOutCount, shown).toBe(rows.length);

    const readLines = lines.filter((line) => !bad.some((reject) => reject.line === line));
    // Where a title cannot be told from a header, it may be taken for one, but not silently.
    const isHeaderDoubted = warnings.some((warning) => /read as one column|if it is a title/.test(warning));
    for (const [index, line] of isHeaderDoubted ? [] : readLines.entries()) {
      const expected = (recordsByLine.get(line) ?? []).map((cell, column) => [NAMES[column], cell]);
      expect(items[index], shown).toMatchObject(Object.fromEntries(expected));
    }
  });
  await fc.assert(property, { numRuns, seed });
});
