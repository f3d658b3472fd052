import { describe, expect, it } from 'vitest';
import { xlsxReader } from '../../src/files.js';
import { attempt, fileOf, readAll } from './reading.js';
import { Payment } from './rows.js';
import { row, workbook, workbookParts, zip } from './workbook.js';

const xlsx = async (bytes, options?, how?) => readAll(xlsxReader(fileOf('a.xlsx', await bytes), options), how);

/** A workbook of one sheet, with more XML in its description, around its rows, and in further parts. */
function book(rows, { formats = [], strings = '', settings = '', before = '', after = '', parts = {} } = {}) {
  const all = workbookParts({ A: rows }, { formats, strings });
  all['xl/workbook.xml'] = all['xl/workbook.xml'].replace('<sheets>', `${settings}<sheets>`);
  all['xl/sheet0.xml'] = `<x:w>${before}<x:sheetData>${rows}</x:sheetData>${after}</x:w>`;
  return zip({ ...all, ...parts });
}

async function readCell(cell, more?) {
  const rows = `${row('v', 'w')}<row>${cell}<c r="B2"><v>1</v></c></row>`;
  const { items, bad } = await xlsx(book(rows, more), { header: true, skipLines: 0 });
  return items[0]?.v ?? bad[0].why;
}

const TABLE_WITH_TOTALS = {
  'xl/_rels/sheet0.xml.rels': '<Relationships><Relationship Id="a" Type="x/table" Target="t.xml"/></Relationships>',
  'xl/t.xml': '<table ref="A1:B3" totalsRowCount="1"/>',
};
const NO_DAY = expect.stringContaining('no day of the calendar');
const NOT_CALCULATED = expect.stringContaining('never calculated');

describe('a number', () => {
  it.each([
    ['#,##0.00 USD', 1250, '1250'],
    ['0.0 m²', 1250, '1250'],
    ['0 days', 3, '3'],
    ['0\\ \\h', 3, '3'],
    ['0.0 "h;m"', 3.5, '3.5'],
    ['General m', 3, '3'],
    ['_-* #,##0_d;[$USD]', 3, '3'],
    ['0%', 0.15, '0.15'],
    ['00%', 1, '1'],
    ['# ?/?', 1.5, '1.5'],
    [';;;', 7, '7'],
    ['0;-0;"-"', 0, '0'],
    ['@', 7, '7'],
    ['[&lt;1]h:mm;0.00', 5, '5'],
    ['[&lt;1]h:mm;0.00', 0.5, '12:00:00'],
    ['[>=40000]yyyy-mm-dd;0', 12, '12'],
    ['0.00;yyyy', 43900, '43900'],
    ['m/d/yy;@', 43900, '2020-03-10'],
    ['d.m.yyyy;;', 0, ''],
    ['d.m.yyyy;;"none"', 0, ''],
    ['[$-F800]dddd\\,\\ mmmm\\ dd\\,\\ yyyy', 43900, '2020-03-10'],
    ['[$-411]ggge"年"', 43900, '2020-03-10'],
    ['aaa', 43900, '2020-03-10'],
    ['d/m h:mm', 43900, '2020-03-10T00:00:00'],
    ['yyyy-mm-dd hh:mm:ss.000', 43900.5, '2020-03-10T12:00:00'],
    ['yyyy-mm-dd"T"hh:mm:ss"Z"', 43900.5, '2020-03-10T12:00:00Z'],
    ['mm:ss.0', 0.5 / 86_400, '00:00:00.500'],
    ['[h]:mm;-[h]:mm', -1.5, '-36:00:00'],
    ['[ss].00', 100, '2400:00:00'],
    ['h:mm', 1, '24:00:00'],
    ['h:mm', 43900.5, '2020-03-10T12:00:00'],
    ['d "days" hh:mm', 1.5, '36:00:00'],
    [31, 43900, '2020-03-10'],
    [34, 43900, '2020-03-10'],
    [34, 0.5, '12:00:00'],
    [61, 43900, '43900'],
    ['00000\\-0000', 21341234, '021341234'],
    ['00000;@', 2134, '02134'],
    ['[&lt;=99999]00000;00000\\-0000', 2134, '02134'],
    ['[&lt;=99999]00000;00000\\-0000', 21341234, '021341234'],
    ['00\\.000\\.000\\/0000\\-00', 191, '00000000000191'],
    ['0#" "##" "##" "##" "##', 612345678, '0612345678'],
    ['\\0#########', 612345678, '0612345678'],
    ['00000', '2134.0', '02134'],
    ['00000', 1.5, '1.5'],
    ['0,000', 5, '5'],
    [14, 0, NO_DAY],
    [22, 0.5, NO_DAY],
    [14, 1, '1900-01-01'],
  ])('in the format %s that is %s', async (format, stored, text) => {
    expect(await readCell(`<c s="1"><v>${stored}</v></c>`, { formats: [format] })).toEqual(text);
  });

  it.each([
    ['<workbookPr date1904="1"/>', 0, '1904-01-01'],
    ['<workbookPr date1904="true"/>', 60, '1904-03-01'],
    ['<fileVersion appName="Calc"/>', 2, '1900-01-01'],
    ['<fileVersion appName="Calc"/>', 60, '1900-02-28'],
  ])('under %s that is day %s', async (settings, day, text) => {
    expect(await readCell(`<c s="1"><v>${day}</v></c>`, { formats: [14], settings })).toBe(text);
  });
});

it.each([
  ['', 43900],
  ['<workbookPr date1904="1"/>', 42438],
])('dateFormat serial counts days as a workbook with "%s" does', async (settings, day) => {
  const cells = (date) => `<row><c><v>1</v></c><c t="str"><v>Bo</v></c><c><v>${day}</v></c>${date}</row>`;
  const dates = [`<c><v>${day}</v></c>`, `<c s="1"><v>${day}</v></c>`];
  const rows = row('id', 'payee', 'amount', 'paidOn') + dates.map(cells).join('');
  const { items } = await xlsx(book(rows, { settings, formats: [14] }), { row: Payment, dateFormat: 'serial' });
  expect(items).toEqual(Array(2).fill({ id: 1, payee: 'Bo', amount: String(day), paidOn: new Date('2020-03-10') }));
});

describe('a cell', () => {
  it.each([
    ['<c t="inlineStr"><v>25</v><is><t>25</t></is></c>', '25'],
    ['<c t="inlineStr"><is><t>a</t></is><v>0</v></c>', 'a'],
    ['<c t="inlineStr"><v>25</v></c>', '25'],
    ['<c t="s"><v>0</v><is><t>x</t></is></c>', 'shared'],
    ['<c><is><t>0.50</t></is></c>', '0.50'],
    ['<c t="inlineStr"><is><r><t>東</t></r> <r><t>京</t></r><rPh><t>とう</t></rPh></is></c>', '東京'],
    ['<c t="inlineStr"><is><t><![CDATA[</x:sheetData>]]></t></is></c>', '</x:sheetData>'],
    ['<c t="str"><f>""</f><v></v></c>', ''],
    ['<c><f>1-1</f><v>0</v></c>', '0'],
    ['<c t="b"><v>2</v></c>', expect.stringContaining('neither true nor false')],
    ['<c r="A2"><v>1</v></c><c r="A2"><v>2</v></c>', expect.stringContaining('stored twice')],
  ])('that is %s', async (cell, text) => {
    expect(await readCell(cell, { strings: '<si><t>shared</t></si>' })).toEqual(text);
  });

  it.each([
    ['<c><f>2*2</f><v>0</v></c>', NOT_CALCULATED],
    ['<c><f t="shared" si="0"/><v>0</v></c>', NOT_CALCULATED],
    ['<c><f>2*2</f><v>4</v></c>', '4'],
    ['<c><v>0</v></c>', '0'],
  ])('that is %s in a workbook that awaits calculation', async (cell, text) => {
    expect(await readCell(cell, { settings: '<calcPr fullCalcOnLoad="1"/>' })).toEqual(text);
  });
});

describe('a sheet', () => {
  const merges = (...ranges) => `<mergeCells>${ranges.map((ref) => `<mergeCell ref="${ref}"/>`).join('')}</mergeCells>`;

  it('has nothing under its merges, wherever a restart begins', async () => {
    const rows = row('a', 'b', 'c') + Array.from({ length: 4 }, (_, n) => row(`a${n}`, `b${n}`, `c${n}`)).join('');
    const { items, warnings } = await xlsx(
      book(rows, { after: merges('B4:C5', 'A2:A4') }),
      {},
      { size: 1, restart: true },
    );
    expect(items.map((item) => Object.values(item).join())).toEqual(['a0,b0,c0', ',b1,c1', ',b2,', 'a3,,']);
    expect(warnings.join()).toMatch(/cell A3 has a value under a merged cell.*cells A2:A4 are merged/);
  });

  it('has its merges found wherever its XML is cut into pieces', async () => {
    for (let padding = 16_100; padding < 16_230; padding += 5) {
      const rows = row('a', 'b') + ' '.repeat(padding) + row('1', '2');
      expect((await xlsx(book(rows, { after: merges('A2:B2') }), { skipLines: 0 })).items).toEqual([{ a: '1', b: '' }]);
    }
  });

  it.each([
    [row('Ergebnis', '13'), 1, 'was left out'],
    [row('Ergebnis', '13', 'x'), 2, 'was read as a record'],
  ])("tells of its table's totals row %#", async (totals, count, outcome) => {
    const { items, warnings } = await xlsx(
      book(row('a', 'b', 'c') + row('x', '13', 'y') + totals, { parts: TABLE_WITH_TOTALS }),
    );
    expect(items).toHaveLength(count);
    expect(warnings.join()).toContain(`row 3 is the totals row of a table, and ${outcome}`);
  });

  it('does not count a totals row as blank', async () => {
    const { items, warnings } = await xlsx(
      book(row('a', 'b') + row('x', '13') + row('Ergebnis', '13') + row('y', '1'), { parts: TABLE_WITH_TOTALS }),
    );
    expect(items.map(({ a }) => a)).toEqual(['x', 'y']);
    expect(warnings).toEqual(['a.xlsx: row 3 is the totals row of a table, and was left out']);
  });

  it('is not warned of for sums across a row, a merged title or an empty hidden column', async () => {
    const rows = `${row('a', 'b')}<row><c><v>1</v></c><c><f>SUM(A$2:A2)</f><v>1</v></c></row>`;
    const more = { before: '<cols><col min="3" max="16384" hidden="1"/></cols>', after: merges('B1:C1') };
    expect((await xlsx(book(rows, more))).warnings).toEqual([]);
  });

  it('gives no record when its checksum is wrong', async () => {
    const bytes = await zip(workbookParts({ A: row('a') + row('x').repeat(5000) + row('LAST') }), false);
    bytes.write('LOST', bytes.indexOf('LAST'));
    const { items, failure } = await attempt(xlsxReader(fileOf('a.xlsx', bytes)), { size: 10 });
    expect(items).toEqual([]);
    expect(failure.message).toContain('the checksum of xl/sheet0.xml is wrong');
  });

  it.each([
    ['a long shared text', '<row><c t="s"><v>0</v></c></row>'],
    ['a far column', '<row><c r="XFD1"><v>0</v></c></row>'],
  ])('meets the limit on unpacked size with %s in every row, also over restarts', async (_, cells) => {
    const bytes = workbook({ A: row('a') + cells.repeat(20) }, { strings: `<si><t>${'x'.repeat(16_000)}</t></si>` });
    await expect(xlsx(bytes, { maxUnpackedBytes: 100_000 }, { size: 1, restart: true })).rejects.toThrow(
      'a.xlsx: its cells unpack to a size over the limit of 100000',
    );
  });
});
