import { fileURLToPath } from 'node:url';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { SharedStrings } from '../../src/connectors/files/formats/xlsx/shared-strings.js';
import { FatalError } from '../../src/index.js';
import { xlsxReader } from '../../src/files.js';
import { attempt, edits, fileOf, mangle, readAll } from './reading.js';
import { Payment } from './rows.js';
import { row, workbook, workbookParts, zip } from './workbook.js';

const xlsx = async (bytes, options?, how?) => readAll(xlsxReader(fileOf('a.xlsx', await bytes), options), how);

describe.each(['1900', '1904'])('a workbook saved by LibreOffice 7.4 with days counted from %s', (year) => {
  const path = fileURLToPath(new URL(`workbooks/libreoffice-${year}.xlsx`, import.meta.url));

  it('gives the table under the title', async () => {
    const { items, bad, origins, warnings } = await readAll(xlsxReader(path, { row: Payment }));
    expect(items).toEqual([
      { id: 1, payee: 'Zoë & Co', amount: '1.234', paidOn: new Date('2020-04-03') },
      { id: 2, payee: 'Bo', amount: '0.3', paidOn: null },
    ]);
    expect(bad).toEqual([{ line: 7, raw: '3,Cy,#DIV/0!,1999-12-31', why: 'amount: "#DIV/0!" is not a number' }]);
    expect(origins[0].row.columns).toEqual(['ID', 'Payee', 'Amount', 'Paid on']);
    expect(warnings.join('\n')).toMatch(/sheet "Payments", not "Kinds".*\n.*took row 3 as the header/);
  });

  it('spells out each kind of cell', async () => {
    const { items } = await readAll(xlsxReader(path, { sheet: 'kinds' }));
    expect(Object.fromEntries(items.map(({ kind, value }) => [kind, value]))).toEqual({
      'date and time': '2021-02-28T23:59:58',
      time: '08:30:00',
      duration: '36:15:00',
      boolean: 'true',
      'postal code': '00235',
      'text digits': '007',
      small: '0.00000012',
      large: '123456789012345',
      'text formula': 'ab',
      'two lines': 'a\n_x0041_',
    });
  });
});

describe('cells', () => {
  const formats = [14, '#,##0.00 "days";[Red]-0', '[$-409]d\\-mmm\\-yy', '0.00E+00', 'h:mm AM/PM'];
  const strings = '<si><r><t>東</t></r><r><t>京_x000D_</t></r><rPh><t>とう</t></rPh></si>';
  const read = (cell) => xlsx(workbook({ A: `${row('v')}<row>${cell}</row>` }, { formats, strings }));

  it.each([
    ['<c><v>4.3499999999999996</v></c>', '4.35'],
    ['<c><v>12345678901234567890.00</v></c>', '12345678901234567890'],
    ['<c><v>12345678901234567890</v></c>', '12345678901234567890'],
    ['<c s="4"><v>-1.5E+21</v></c>', '-1500000000000000000000'],
    ['<c><f>0.1+0.2</f><v>0.30000000000000004</v></c>', '0.3'],
    ['<c s="1"><v>59</v></c>', '1900-02-28'],
    ['<c s="1"><v>61.5</v></c>', '1900-03-01T12:00:00'],
    ['<c s="2"><v>43831</v></c>', '43831'],
    ['<c s="3"><v>43831</v></c>', '2020-01-01'],
    ['<c s="5"><v>0.75</v></c>', '18:00:00'],
    ['<c t="s"><v>0</v></c>', '東京\r'],
    ['<c t="d"><v>2020-01-01</v></c>', '2020-01-01'],
  ])('reads %s', async (cell, v) => expect((await read(cell)).items).toEqual([{ v }]));

  it.each([
    ['<c><f>1+1</f></c>', 'v: cell A2 is a formula that was never calculated'],
    ['<c s="1"><v>60</v></c>', 'no day of the calendar'],
    ['<c s="1"><v>1e300</v></c>', 'no day of the calendar'],
    ['<c s="1"><v>-104000000</v></c>', 'no day of the calendar'],
    ['<c t="s"><v>9</v></c>', 'a text that is missing'],
  ])('rejects %s', async (cell, why) => expect((await read(cell)).bad[0].why).toContain(why));

  it('that are numbers follow no decimalSeparator, however they are stored', async () => {
    const cells = ['2.000', '7', '1.500'].map((stored) => `<c><v>${stored}</v></c>`).join('');
    const bytes = workbook({ A: `${row('id', 'payee', 'amount')}<row>${cells}</row>` });
    expect((await xlsx(bytes, { row: Payment, decimalSeparator: ',' })).items).toEqual([
      { id: 2, payee: '7', amount: '1.5' },
    ]);
  });
});

describe('sheets', () => {
  const book = workbook({ '(old)': row('a') + row('0'), One: row('a') + row('1'), Two: row('a') + row('2'), No: '' });

  it('are chosen by name or place, and by default are not hidden', async () => {
    const firstOf = async (sheet) => (await xlsx(book, { sheet })).items[0].a;
    expect(await Promise.all([undefined, 'two', 1, '3'].map(firstOf))).toEqual(['1', '2', '0', '2']);
    await expect(firstOf('x')).rejects.toThrow('has no sheet "x". Its sheets are "(old)", "One", "Two", "No"');
    expect((await xlsx(book, { sheet: 'No' })).warnings).toEqual(['a.xlsx: the sheet "No" is empty']);
  });

  it('take skipLines, header and columns', async () => {
    const bytes = workbook({ A: row('x', 'y') + row('a', 'a') + row('1', '2') });
    expect((await xlsx(bytes, { skipLines: 1 })).items).toEqual([{ a: '1', a_2: '2' }]);
    expect((await xlsx(bytes, { skipLines: 2, header: false, columns: 'p,q' })).items).toEqual([{ p: '1', q: '2' }]);
  });

  it('point out a row of totals', async () => {
    const { warnings } = await xlsx(workbook({ A: row('a', 'b') + row('x', '1') + row('Total', '1') }));
    expect(warnings).toEqual([expect.stringContaining('row 3 ("Total") looks like a row of totals')]);
  });

  it('point out a header further down, or one with no records', async () => {
    const top = row('', 'id', 'payee', 'amount');
    const rows =
      top + row('', '1', 'Al', '2') + top + row() + row('', 'no', 'city', 'rent') + row('', '3', 'Rome', '4');
    const { bad, warnings } = await xlsx(workbook({ A: rows }), { row: Payment }, { size: 1, restart: true });
    expect(bad[0]).toMatchObject({ line: 3, why: 'repeats the header' });
    expect(warnings.join()).toContain('row 5 ("no, city, rent") looks like the header of another table');
    expect((await xlsx(workbook({ A: top }))).warnings).toEqual(['a.xlsx: has a header and no records']);
  });

  it('reject a late value beside the table, and restart anywhere', async () => {
    const rows = Array.from({ length: 2000 }, (_, n) => row(`é😀${n}`, 'x\r\ny')).join('\r\n');
    const bytes = workbook({ A: row('a', 'b') + rows + row('1', '2', 'note') });
    const { items, bad } = await xlsx(bytes, {}, { size: 317, restart: true });
    expect(items).toEqual(Array.from({ length: 2000 }, (_, n) => ({ a: `é😀${n}`, b: 'x\r\ny' })));
    expect(bad).toMatchObject([{ line: 2002, raw: '1,2,note', why: expect.stringContaining('cell C2002') }]);
  });
});

describe('limits and damage', () => {
  it.each([
    [row('a').repeat(100), { maxUnpackedBytes: 1000 }, 'over the limit of 1000'],
    [row('x'.repeat(5_000_000)), {}, 'which is the limit'],
    ['<row><c r="ZZZZ1"><v>1</v></c></row>', {}, 'beyond column XFD'],
    ['<a>'.repeat(200), {}, 'nested more than 100 deep'],
  ])('refuses workbook %#', async (rows, options, message) => {
    await expect(xlsx(workbook({ A: rows }), options)).rejects.toThrow(message);
  });

  it('keeps shared texts right when most lie on disk', () => {
    const strings = new SharedStrings(1000);
    const texts = Array.from({ length: 5000 }, (_, n) => `é"\n${n}`);
    texts.forEach((text) => strings.add(text));
    const order = texts.map((_, n) => (n * 7919) % texts.length);
    expect(order.map((n) => strings.get(n))).toEqual(order.map((n) => texts[n]));
    expect([5000, 1e9, -1, NaN].map((n) => strings.get(n))).toEqual(Array(4).fill(undefined));
    strings.close();
  });

  it('reads back any text', async () => {
    const cell = fc.string({ unit: fc.constantFrom(...'<&>"\r\n\t é😀1') });
    const property = fc.asyncProperty(fc.array(fc.record({ a: fc.constant('x'), b: cell })), async (given) => {
      const bytes = workbook({ A: row('a', 'b') + given.map(({ a, b }) => row(a, b)).join('') });
      expect((await xlsx(bytes, { skipLines: 0 })).items).toEqual(given);
    });
    await fc.assert(property, { seed: 7, numRuns: 30 });
  });

  const parts = workbookParts({ A: row('a', 'b') + row('1', '2') + row('3', '4') });

  it('reads a file with a changed byte right, or fails with a message', async () => {
    const good = await zip(parts, false);
    const property = fc.asyncProperty(fc.nat(good.length - 1), fc.integer({ min: 1, max: 255 }), async (at, mask) => {
      const file = fileOf('a.xlsx', good.with(at, good[at] ^ mask));
      const { items, failure } = await attempt(xlsxReader(file));
      if (failure) expect(failure).toBeInstanceOf(FatalError);
      else expect(items.map(Object.values).join()).toBe('1,2,3,4');
    });
    await fc.assert(property, { seed: 8, numRuns: 150 });
  });

  it('meets mangled XML with a message, if it fails', async () => {
    const property = fc.asyncProperty(
      fc.constantFrom(...Object.keys(parts)),
      edits(fc, [...'<>&"/']),
      async (part, edit) => {
        const file = fileOf('a.xlsx', await zip({ ...parts, [part]: mangle(parts[part], edit) }, false));
        const { failure, origins } = await attempt(xlsxReader(file));
        if (failure) expect([failure.name, failure.message.slice(0, 6)]).toEqual(['FatalError', 'a.xlsx']);
        else expect(origins).toHaveLength(2);
      },
    );
    await fc.assert(property, { seed: 9, numRuns: 80 });
  });
});
