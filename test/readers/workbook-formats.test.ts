import { describe, expect, it } from 'vitest';
import * as SheetJs from '@e965/xlsx';
import { fileReader, xlsxReader } from '../../src/files.js';
import { binaryWorkbook, ods, odsRow, odsText, savedWorkbook } from './other-workbooks.js';
import { fileOf, newRun, readAll } from './reading.js';
import { Payment } from './rows.js';
import { zip } from './workbook.js';

const read = async (bytes, options?, how?) => readAll(fileReader(fileOf('upload', await bytes), options), how);

describe.each(['xlsx', 'xls', 'xlsb', 'ods'])('a workbook in %s', (format) => {
  it('means what its author saw, and says what was out of sight', async () => {
    const { items, origins, warnings } = await read(savedWorkbook('orders', format));
    expect(items.map(Object.values)).toEqual([
      ['A1', '021341234', '1250', '  two  spaces & <é😀>', '2020-03-10'],
      ['', '001310100', '0.15', '#DIV/0!', '2020-03-10T12:00:00'],
      ['B2', '012345678', '-01:30:00', 'x', ''],
      ['Alle', '', '1250.0875', '', ''],
    ]);
    expect(origins.map(({ line }) => line)).toEqual([2, 3, 4, 6]);
    const said = [
      '"Orders", not "Old"',
      'column D is hidden',
      'A2:A3 are merged',
      'D3 shows an error',
      'row 4 is hidden',
    ];
    // The xlsb file is made without formulas.
    for (const words of format === 'xlsb' ? said : [...said, 'row 6 sums a column']) {
      expect(warnings.join()).toContain(words);
    }
  });

  it('has its header found, counts days from 1904, and restarts', async () => {
    const { items, bad } = await read(savedWorkbook('1904', format), { row: Payment }, { size: 2, restart: true });
    expect(items).toEqual([
      { id: 1, payee: 'Zoë & Co', amount: '1.234', paidOn: new Date('2020-04-03') },
      { id: 2, payee: 'Bo', amount: '0.3', paidOn: null },
    ]);
    expect(bad).toMatchObject([{ line: 7, raw: '3,Cy,#DIV/0!,1999-12-31' }]);
  });
});

describe('each kind of cell', () => {
  const kinds = (format) => read(savedWorkbook('1900', format), { sheet: 'Kinds' });

  it('is the same in ods as in xlsx', async () => {
    expect((await kinds('ods')).items).toEqual((await kinds('xlsx')).items);
  });

  it('is the same in xls, where LibreOffice has stored 0 for a text formula', async () => {
    const { items, bad } = await kinds('xls');
    expect(items).toEqual((await kinds('xlsx')).items.filter(({ kind }) => kind !== 'text formula'));
    expect(bad).toMatchObject([{ line: 10, why: expect.stringContaining('never calculated') }]);
  });
});

it('ods gives the cells that other programs write', async () => {
  const cell = (attributes) => `<table:table-cell ${attributes}/>`;
  const cases = [
    [cell('office:value-type="float" office:value="3"'), '3'],
    [cell('office:value-type="string" office:string-value="a  b"'), 'a  b'],
    [cell('office:value-type="boolean" office:boolean-value="false"'), 'false'],
    [cell('office:value-type="date" office:date-value="1850-01-01"'), '1850-01-01'],
    [cell('office:value-type="time" office:time-value="-P100DT1H0M0.5S"'), '-2401:00:00.500'],
    [odsText('0.00', 'office:value-type="float" office:value="0"'), '0'],
    [odsText('<text:ruby><text:ruby-base>東</text:ruby-base><text:ruby-text>とう</text:ruby-text></text:ruby>'), '東'],
    [odsText('a<text:s text:c="2"/>b<text:tab/>_x0041_</text:p> <text:p>&amp;lt;'), 'a  b\t_x0041_\n&lt;'],
    [odsText('a</text:p><office:annotation><text:p>note</text:p></office:annotation><text:p>b'), 'a\nb'],
  ];
  const rows = [
    odsRow(odsText('v') + odsText('w')),
    '<table:table-row table:number-rows-repeated="2"/>',
    odsRow(cell('table:formula="of:=1+1"') + odsText('1')),
    ...cases.map(([xml]) => odsRow(xml + odsText('1'))),
    odsRow(odsText('r', 'table:number-columns-repeated="2"'), 'table:number-rows-repeated="2"'),
    odsRow(cell('table:number-columns-repeated="16384"'), 'table:number-rows-repeated="1000000"'),
  ];
  const { items, bad } = await read(ods(rows.join('')), { skipLines: 0, header: true });
  expect(items.map(({ v }) => v)).toEqual([...cases.map(([, text]) => text), 'r', 'r']);
  expect(bad).toMatchObject([{ line: 4, why: expect.stringContaining('never calculated') }]);
});

it.each(['xls', 'xlsb'])('%s gives dates in a built-in Japanese format', async (format) => {
  const date = { t: 'n', v: 43900, z: 'built in' };
  const bytes = binaryWorkbook(format, [['day'], [date], [date]], { SSF: { 0: 'General', 31: 'built in' } });
  expect((await read(bytes)).items).toEqual([{ day: '2020-03-10' }, { day: '2020-03-10' }]);
});

it('a workbook of another format is read from a zip file', async () => {
  expect((await read(zip({ 'orders.xls': savedWorkbook('orders', 'xls') }))).items).toHaveLength(4);
});

it('a stop ends the conversion of a workbook', async () => {
  const reader = xlsxReader(fileOf('a.xls', savedWorkbook('orders', 'xls')));
  const reason = new Error('stopped');
  await expect(reader.open(undefined, { ...newRun(), signal: AbortSignal.abort(reason) })).rejects.toBe(reason);
  await reader.close();
});

describe('limits', () => {
  function encryptedWorkbook() {
    const container = SheetJs.CFB.utils.cfb_new();
    SheetJs.CFB.utils.cfb_add(container, 'EncryptedPackage', Buffer.alloc(100));
    return SheetJs.CFB.write(container, { type: 'buffer' });
  }
  const repeated = (text, rows, columns) =>
    ods(odsRow(odsText(text, `table:number-columns-repeated="${columns}"`), `table:number-rows-repeated="${rows}"`));

  it.each([
    ['over the limit of 1000 for its format', () => savedWorkbook('orders', 'xls'), 1000],
    ['over the limit of 9000 for its format', () => binaryWorkbook('xlsb', [['a'.repeat(9000)]]), 9000],
    ['over the limit of 2000 for its format', () => savedWorkbook('orders', 'ods'), 2000],
    ['its cells unpack to a size over the limit of 9000', () => repeated('x'.repeat(100), 100, 2), 9000],
    ['needs more than the limit of 97 MiB of memory', () => repeated('x', 1_000_000, 16_000)],
    ['is a workbook with a password', encryptedWorkbook],
    [
      'is a workbook with a password',
      () => zip({ 'META-INF/manifest.xml': '<m><m:encryption-data/></m>', 'content.xml': '' }),
    ],
  ])('fails with "%s"', async (message, make, maxUnpackedBytes?) => {
    await expect(read(make(), { maxUnpackedBytes })).rejects.toThrow(message);
  });
});
