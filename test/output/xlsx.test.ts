import { createReadStream } from 'node:fs';
import { SaxesParser } from 'saxes';
import { describe, expect, it } from 'vitest';
import { JsonNumber, xlsxReader, xlsxWriter } from '../../src/files.js';
import { writeWorkbook } from '../../src/connectors/files/formats/xlsx/workbook-writer.js';
import { fileOf, readAll } from '../readers/reading.js';
import { unzip, written } from './driver.js';

const partsOf = async (items, options) => unzip(await written(xlsxWriter(options), items, null));
const sheetOf = async (items, options) => (await partsOf(items, options))['xl/worksheets/sheet1.xml'];
const text = (content) => ` t="inlineStr"><is><t>${content}</t></is>`;

describe('xlsxWriter', () => {
  it.each([
    [-1.5, '><v>-1.5</v>'],
    [5n, '><v>5</v>'],
    [true, ' t="b"><v>1</v>'],
    [new Date('2020-03-04'), ' s="2"><v>43894</v>'],
    [new Date('2020-03-04T12:00Z'), ' s="3"><v>43894.5</v>'],
    [new Date('1850-01-01'), text('1850-01-01T00:00:00.000Z')],
    [1234567890123456, text('1234567890123456')],
    [new JsonNumber('1e3'), '><v>1000</v>'],
    [new JsonNumber('0.1234567890123456'), text('0.1234567890123456')],
    [5e-324, text('5e-324')],
    ['12.50', text('12.50')],
    ['=1+1', text('=1+1')],
    ['<\0_x0041_', text('&#60;_x0000__x005F_x0041_')],
  ])('writes %o', async (a, cell) => {
    expect(await sheetOf([{ a }], { headings: false })).toContain(`<row r="1"><c r="A1"${cell}</c></row>`);
  });

  const writeAndRead = async (type, a) => {
    const bytes = await written(xlsxWriter({ columnTypes: { a: type } }), [{ a }], null);
    const sheet = (await unzip(bytes))['xl/worksheets/sheet1.xml'];
    const { items } = await readAll(xlsxReader(fileOf('a.xlsx', bytes), { skipLines: 0 }));
    return { isTyped: /r="A2"[^>]*><v>/.test(sheet), value: items[0].a };
  };

  it.each([
    ['number', '12.50', '12.5'],
    ['number', '-999999999999.999', '-999999999999.999'],
    ['number', '1.50000000000000000000', '1.5'],
    ['number', '0.000', '0'],
    ['boolean', 1, 'true'],
    ['boolean', 'false', 'false'],
    ['date', '1900-03-01', '1900-03-01'],
    ['date', '2020-03-04 00:00:00', '2020-03-04T00:00:00'],
    ['date', '9999-12-31 23:59:59.999000', '9999-12-31T23:59:59.999'],
    ['timestamptz', '2020-03-04 01:00:00.5+05:30', '2020-03-03T19:30:00.500Z'],
    ['time', '00:00:00', '00:00:00'],
    ['time', '23:59:59.001', '23:59:59.001'],
  ])('writes the %s %o as a typed cell', async (type, given, value) => {
    expect(await writeAndRead(type, given)).toEqual({ isTyped: true, value });
  });

  it.each([
    ...['1234567890.123456', '1000000000000000', '007', 'NaN', '1e-400', '1e400'].map((text) => ['number', text]),
    ...['1900-02-28', '2021-02-30', '0000-00-00', 'infinity', '2020-01-01 BC'].map((text) => ['date', text]),
    ['date', '2020-03-04 12:00:00.000001'],
    ['date', '2020-03-04T12:00:00+02:00'],
    ['timestamptz', '9999-12-31 23:00:00-02'],
    ['timestamptz', '1920-01-01 00:00:00+00:19:32'],
    ...['24:00:00', '-01:00:00', '12:00:00+02'].map((text) => ['time', text]),
  ])('writes the %s %o as text, since no cell holds it', async (type, value) => {
    expect(await writeAndRead(type, value)).toEqual({ isTyped: false, value });
  });

  it('packs the rows of a work file that version 0.1 began', async () => {
    const { path } = fileOf('rows', '<c r="A\0" s="2"><v>43894</v></c>\n\tn2\t\n');
    await writeWorkbook(() => createReadStream(path, 'utf8'), `${path}.xlsx`, 'A');
    const { items } = await readAll(xlsxReader(`${path}.xlsx`, { header: false }));
    expect(items.map(Object.values)).toEqual([
      ['2020-03-04', ''],
      ['', '2'],
    ]);
  });

  it('keeps the order of a chunk that is rendered in slices', async () => {
    const items = Array.from({ length: 250 }, (_, n) => ({ ...Array(1000).fill(null), 999: n }));
    const sheet = await sheetOf(items, { headings: false });
    expect([...sheet.matchAll(/<v>(\d+)/g)].map(([, n]) => Number(n))).toEqual(items.map((_, n) => n));
  });

  it('numbers rows after the header, and columns past Z', async () => {
    const sheet = await sheetOf([Array.from({ length: 28 }, (_, index) => index)], { header: ['one', 'two'] });
    expect(sheet).toContain('<c r="Z4"><v>25</v></c><c r="AA4"><v>26</v></c><c r="AB4"><v>27</v></c></row>');
  });

  it.each([[[]], [[{ 'a&b': 'x\ny\uFFFF' }]]])('packs well-formed parts for %j', async (items) => {
    const parts = Object.values(await partsOf(items, { sheet: 'R&D "1"' }));
    expect(parts).toHaveLength(6);
    for (const xml of parts) new SaxesParser({ xmlns: true }).write(xml).close();
  });

  it('refuses text that a cell cannot hold', async () => {
    await expect(sheetOf([{ a: 'x'.repeat(32_768) }])).rejects.toThrow('a: is 32768 characters long');
  });
});
