import fc from 'fast-check';
import iconv from 'iconv-lite';
import { describe, expect, it } from 'vitest';
import { fixedWidthReader, lineReader, multiLineReader, recordTypesReader } from '../../src/files.js';
import { edits, fileOf, mangle, readAll } from './reading.js';
import { Payment } from './rows.js';

const file = (text) => fileOf('a.txt', text);

describe('lineReader', () => {
  it('passes over top lines, comments and blank lines, and counts them all', async () => {
    const text = 'title\r\n# note\n one \r\rtwo\n\x1a';
    const { items, origins } = await readAll(lineReader(file(text), { skipLines: 1, comment: '#' }));
    expect(items).toEqual([' one ', 'two']);
    expect(origins.map(({ line }) => line)).toEqual([3, 5]);
    expect((await readAll(lineReader(file('a\n\nb\n'), { keepBlankLines: true }))).items).toEqual(['a', '', 'b']);
  });

  it.each([200, 500_000])('rejects a line of %i characters and goes on, restarted too', async (length) => {
    const reader = lineReader(file(`a\n${'x'.repeat(length)}\nb`), { maxRecordLength: 100 });
    const { items, bad, origins } = await readAll(reader, { size: 1, restart: true });
    expect(items).toEqual(['a', 'b']);
    expect(bad).toEqual([{ line: 2, raw: 'x'.repeat(100), why: expect.stringContaining('limit of 100 characters') }]);
    expect(origins[2].line).toBe(3);
  });

  it('takes lines apart with a pattern', async () => {
    const pattern = /^#(?<id>\d+) (?<payee>\w+) got (?<amount>\S+)$/g;
    const { items, bad } = await readAll(
      lineReader(file('#1 Ada got 2,50\n?\n#2 Bo got 3'), { pattern, row: Payment }),
    );
    expect(items).toMatchObject([{ id: 1, payee: 'Ada', amount: '2.50' }, { id: 2 }]);
    expect(bad[0].why).toContain('does not match');
  });
});

describe('fixedWidthReader', () => {
  const columns = { id: [1, 3], payee: [4, 8], amount: [9, 14] } as const;

  it('cuts by characters, and rejects lines of the wrong length', async () => {
    const text = '001Zoë😀  12.50  \n002Bo     3.0\n003Cy       4.00\n00xDi     5.00';
    const { items, bad, origins } = await readAll(fixedWidthReader(file(text), { columns, row: Payment }));
    expect(items).toMatchObject([{ id: 1, payee: 'Zoë😀', amount: '12.50' }]);
    expect(bad.map(({ why }) => why)).toEqual([
      expect.stringContaining('has 13 characters, but its columns take 14'),
      expect.stringContaining('has 16 characters'),
      'id: "00x" is not a whole number',
    ]);
    expect(origins[0].row).toMatchObject({ columns: ['id', 'payee', 'amount'], cells: ['001', 'Zoë😀', '12.50'] });
  });

  it('lets lines differ with an open last column, or when not strict', async () => {
    const open = fixedWidthReader(file('1\n2 long text'), { columns: { id: [1, 1], rest: [2] } });
    expect((await readAll(open)).items.map(({ rest }) => rest)).toEqual(['', 'long text']);
    const { items } = await readAll(fixedWidthReader(file('001Ada'), { columns, strict: false }));
    expect(items).toEqual([{ id: '001', payee: 'Ada', amount: '' }]);
  });

  it('counts bytes when told to', async () => {
    const options = { columns: { name: [1, 4], n: [5, 5] }, unit: 'bytes', encoding: 'shift_jis' } as const;
    const { items, bad } = await readAll(
      fixedWidthReader(file(iconv.encode('東京1\nab  2\na東京', 'shift_jis')), options),
    );
    expect(items.map(Object.values).join()).toBe('東京,1,ab,2');
    expect(bad[0].why).toContain('across the edge of a column');
  });

  it('refuses a range that makes no sense', () => {
    expect(() => fixedWidthReader(file(''), { columns: { id: [0, 3] } })).toThrow('The column id must be');
  });

  it('reads back padded cells, and never a line that has lost or gained characters', async () => {
    const cell = fc.string({ unit: fc.constantFrom(...'ab,"é😀'), minLength: 1, maxLength: 3 });
    const pad = (text, width) => ' '.repeat(width - [...text].length) + text;
    const rows = fc.array(fc.record({ id: cell, payee: cell, amount: cell }), { minLength: 1 });
    const property = fc.asyncProperty(rows, fc.nat(13), fc.constantFrom('', 'xx'), async (given, at, insert) => {
      const lines = given.map(({ id, payee, amount }) => pad(id, 3) + pad(payee, 5) + pad(amount, 6));
      const mangled = [...lines[0]].toSpliced(at, 1, insert).join('');
      const { items, bad } = await readAll(fixedWidthReader(file([mangled, ...lines].join('\n')), { columns }));
      expect(items).toEqual(given);
      expect(bad).toMatchObject([{ line: 1, raw: mangled }]);
    });
    await fc.assert(property, { seed: 5, numRuns: 100 });
  });
});

describe('recordTypesReader', () => {
  it('tells fixed types by the longest name, then by match', async () => {
    const types = {
      other: { match: /^\d/, columns: { n: [1] } },
      P: { columns: { id: [2, 3] } },
      PAY: { columns: { id: [4, 5], payee: [6, 8], amount: [9, 12] }, row: Payment },
    } as const;
    const { items, bad } = await readAll(recordTypesReader(file('P01\nPAY02Ada1.50\n7\nZ9'), { types }));
    expect(items).toMatchObject([
      { type: 'P', fields: { id: '01' } },
      { type: 'PAY', fields: { id: 2, payee: 'Ada', amount: '1.50' } },
      { type: 'other', fields: { n: '7' } },
    ]);
    expect(bad[0].why).toBe('"Z9" is of none of the types PAY, P, other');
  });

  it.each([';', 'semicolon'])('does not presume a decimal point when the delimiter is %s', async (delimiter) => {
    const reader = recordTypesReader(file('P;1;Ada;1.234;'), { delimiter, types: { P: { row: Payment } } });
    await expect(readAll(reader)).rejects.toThrow('Set decimalSeparator');
  });

  it('tells delimited types by their first cell', async () => {
    const types = { H: { columns: ['day'] }, P: { row: Payment }, END: {} };
    const text = 'H;Monday\n"P";1;"A;da";1,50;\nHX;1\nP;2;Bo\nP;3;"Cy;1;\nEND';
    const { items, bad } = await readAll(recordTypesReader(file(text), { types, delimiter: ';' }));
    expect(items).toEqual([
      { type: 'H', fields: { day: 'Monday' } },
      { type: 'P', fields: { id: 1, payee: 'A;da', amount: '1.50', paidOn: null } },
      { type: 'END', fields: {} },
    ]);
    expect(bad.map(({ why }) => why).join('|')).toMatch(
      /none of the types.*\|has 3 fields, but its type has 5\|.*quote/,
    );
  });
});

describe('multiLineReader', () => {
  const types = { FILE: {}, BEGIN: { columns: ['id'] }, PAY: { row: Payment }, END: {} };
  const read = (text, options?, how?) =>
    readAll(multiLineReader(file(text), { types, delimiter: ',', start: 'BEGIN', end: 'END', ...options }), how);
  const batch = (id, count = 1) => `BEGIN,${id}\n${`PAY,${id},Ada,1.50,\n`.repeat(count)}END`;
  const ids = ({ items }) => items.map(({ byType }) => byType.BEGIN[0]?.id);

  it('gathers lines in order and by type', async () => {
    const { items, origins } = await read(`FILE\n${batch(1, 2)}\n\n${batch(2, 0)}\nFILE`, { standalone: ['FILE'] });
    expect(items.map(({ lines }) => lines.map(({ type }) => type).join())).toEqual([
      'FILE',
      'BEGIN,PAY,PAY,END',
      'BEGIN,END',
      'FILE',
    ]);
    expect(items[1].byType).toMatchObject({ FILE: [], BEGIN: [{ id: '1' }], PAY: [{ id: 1 }, { id: 1 }] });
    expect(origins[2]).toEqual({ file: 'a.txt', line: 7, raw: 'BEGIN,2\nEND' });
  });

  it('needs only one of start and end', async () => {
    expect(ids(await read('BEGIN,1\nPAY,1,A,1,\nBEGIN,2', { end: undefined }))).toEqual(['1', '2']);
    expect(ids(await read('PAY,1,A,1,\nBEGIN,1\nEND\nBEGIN,2\nEND', { start: undefined }))).toEqual(['1', '2']);
    expect(() => read('', { start: 'START' })).toThrow('START is not among the types');
  });

  it('rejects a whole record for a bad, missing or stray line', async () => {
    const result = await read(`BEGIN,1\nPAY,x,A,1,\nEND\nBEGIN,2\n${batch(3)}\nPAY,4,A,1,\nEND\nBEGIN,5`);
    expect(ids(result)).toEqual(['3']);
    expect(result.bad).toEqual([
      { line: 1, raw: 'BEGIN,1\nPAY,x,A,1,\nEND', why: 'PAY.id: "x" is not a whole number (line 2)' },
      { line: 4, raw: 'BEGIN,2', why: 'does not end with a line of the type END' },
      { line: 8, raw: 'PAY,4,A,1,\nEND', why: 'does not begin with a line of the type BEGIN' },
      { line: 10, raw: 'BEGIN,5', why: 'does not end with a line of the type END' },
    ]);
  });

  it('reads a record that spans blocks, and no part of one over the limit', async () => {
    const text = [batch(1), batch(2, 10_000), batch(3)].join('\n');
    expect((await read(text, {}, { size: 1, restart: true })).items[1].byType.PAY).toHaveLength(10_000);
    for (const start of ['BEGIN', undefined]) {
      const result = await read(text, { start, maxRecordLength: 100_000 }, { size: 1, restart: true });
      expect(ids(result)).toEqual(['1', '3']);
      expect(result.bad).toMatchObject([{ line: 4, why: expect.stringContaining('limit of 100000') }]);
    }
  });

  it('accounts for every line of a mangled file', async () => {
    const property = fc.asyncProperty(edits(fc, [',', '"', '\n', 'END\n', '\nBEGIN,9\n']), async (edit) => {
      const text = mangle([1, 2, 3, 4, 5].map((id) => batch(id, id % 3)).join('\n'), edit);
      const { items, origins } = await read(text, {}, { size: 2, restart: true });
      const linesOf = (it) => it.split('\n').filter(Boolean);
      expect(origins.flatMap(({ raw }) => linesOf(raw))).toEqual(linesOf(text));
      expect(items.length).toBeGreaterThanOrEqual(3);
    });
    await fc.assert(property, { seed: 6, numRuns: 100 });
  });
});
