import { SaxesParser } from 'saxes';
import { describe, expect, it } from 'vitest';
import { xlsxWriter } from '../../src/files.js';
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
    ['=1+1', text('=1+1')],
    ['<\0_x0041_', text('&#60;_x0000__x005F_x0041_')],
  ])('writes %o', async (a, cell) => {
    expect(await sheetOf([{ a }], { headings: false })).toContain(`<row r="1"><c r="A1"${cell}</c></row>`);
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
