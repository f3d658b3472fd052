import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { Tokenizer } from '../../src/connectors/files/formats/csv/tokenizer.js';
import { read } from './support.js';

const textOf = (...units) => fc.string({ unit: fc.constantFrom(...units), maxLength: 6 });
const cell = textOf('a', 'é', '😀', ' ', ',', ';', '"', '\n', '\r', '\r\n', '\\', "'");
const lineEnd = fc.constantFrom('\n', '\r\n', '\r');
const quoted = (text) => `"${text.replaceAll('"', '""')}"`;
const DIALECT = { delimiter: ',', quote: '"', backslash: false, padded: false };

function tokenize(text, ended = true) {
  const tokenizer = new Tokenizer({ text, ended, index: 0, line: 1 }, DIALECT);
  const records = [];
  for (let cells; (cells = tokenizer.next());) {
    const { line, flaw, start, end } = tokenizer;
    records.push({ cells: [...cells], line, flaw, raw: text.slice(start, end) });
  }
  return records;
}

const wellFormed = fc
  .array(fc.tuple(fc.array(fc.oneof(cell.map(quoted), textOf('a', ' ', ';', 'é')), { minLength: 1 }), lineEnd))
  .map((rows) => rows.map(([cells, end]) => cells.join(',') + end).join(''));
const mangled = fc.string({
  unit: fc.constantFrom('a', ',', ',', '"', '"', ' ', '\n', '\r'),
  maxLength: 60,
  size: 'max',
});

it('splits well-formed text as csv-parse does', () => {
  const options = { relax_column_count: true, record_delimiter: ['\r\n', '\n', '\r'] };
  const agrees = (text) => void expect(tokenize(text).map(({ cells }) => cells)).toEqual(parse(text, options));
  fc.assert(fc.property(wellFormed, agrees), { seed: 1, numRuns: 1000 });
});

it('gives each line of mangled text to exactly one record, which reads the same on its own', () => {
  const accounts = (text) => {
    const records = tokenize(text);
    let line = 1;
    for (const record of records) {
      expect(record.line).toBe(line);
      line += record.raw.split(/\r\n?|\n/).length;
      if (record.raw && !record.flaw) expect(tokenize(record.raw)).toEqual([{ ...record, line: 1 }]);
    }
    const flatten = (lines) => lines.replace(/\r\n?/g, '\n');
    const whole = records.map(({ raw }) => `${flatten(raw)}\n`).join('');
    expect(whole).toBe(flatten(text).replace(/[^\n]$/, '$&\n'));
  };
  fc.assert(fc.property(mangled, accounts), { seed: 2, numRuns: 3000 });
});

it('finds the same records wherever its window ends', () => {
  const isPrefix = (text, cut) => {
    const seen = tokenize(text.slice(0, cut).replace(/\r$/, ''), false);
    expect(seen).toEqual(tokenize(text).slice(0, seen.length));
  };
  fc.assert(fc.property(mangled, fc.nat(60), isPrefix), { seed: 3, numRuns: 3000 });
});

it('reads back any table with no hints', async () => {
  const rows = fc.array(
    fc.tuple(
      cell.map((text) => `x${text}`),
      cell,
      cell,
    ),
    { minLength: 1 },
  );
  const roundTrip = async (table, delimiter, end) => {
    const write = (text) => (text.includes(delimiter) || /["\r\n]/.test(text) ? quoted(text) : text);
    const text = [['id', 'name', 'note'], ...table].map((row) => row.map(write).join(delimiter) + end).join('');
    expect((await read(text)).rows).toEqual(table);
  };
  await fc.assert(fc.asyncProperty(rows, fc.constantFrom(',', ';', '\t', '|'), lineEnd, roundTrip), {
    seed: 4,
    numRuns: 150,
  });
});
