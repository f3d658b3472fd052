import { Expose, Transform, Type } from 'class-transformer';
import * as v from 'class-validator';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { BadRecord } from '../../src/core/reader.js';
import { rowSchemaOf } from '../../src/schema/row-schema-of.js';
import { rowMapper } from '../../src/schema/rows/row-mapper.js';

class Row {
  @v.IsOptional() @v.IsInt() integer: number;
  @v.IsOptional() @v.IsNumber() number: number;
  @v.IsOptional() @v.IsDecimal() decimal: string;
  @v.IsOptional() bigint: bigint;
  @v.IsOptional() @v.IsBoolean() boolean: boolean;
  @v.IsOptional() @v.IsDate() date: Date;
  @v.IsOptional() @v.IsDateString() iso: string;
  @v.IsOptional() @v.IsString() text: string;
  @v.IsOptional() @v.IsInt({ each: true }) list: number[];
}

async function mapAll(columns, rows, { delimiter = ',', row = Row, ...options } = {}) {
  const warnings = [];
  const mapper = rowMapper(rowSchemaOf(row), options, { name: 'f', columns, delimiter, warn: (m) => warnings.push(m) });
  await mapper.survey(() => [rows]);
  return { items: rows.map((cells) => mapper.map(cells)), said: warnings.join('\n') };
}

/** One column's values; for a rejected cell, the message. */
async function column(name, cells, options?) {
  const { items, said } = await mapAll(
    [name],
    cells.map((cell) => [cell]),
    options,
  );
  return { values: items.map((item) => (item instanceof BadRecord ? item.error.errors[0].message : item[name])), said };
}

const day = (text) => new Date(text);

describe('a cell', () => {
  it.each([
    [
      'integer',
      2010,
      ['2010', ' +2010 ', '2010.0', '2010,00', '2.01E3', '2.010E+03', '2 010', "2'010", '２０１０', 2010],
    ],
    ['integer', -1234567, ['-1,234,567', '(1.234.567)', '12,34,567-', '−1234567']],
    ['number', 1234.5, ['1234.5', '1,234.50', '1.234,5', '1\u00a0234,5', '$1,234.50', '1234,50 €', '1.2345e3', 1234.5]],
    ['number', 6.02e23, ['6.02e23']],
    ['decimal', '12345678901234567890.10', ['12345678901234567890.10', '12.345.678.901.234.567.890,10']],
    ['decimal', '-0.0015', ['-1.5e-3', '-,0015', -0.0015]],
    ['bigint', 9007199254740993n, ['9007199254740993', '9,007,199,254,740,993.0']],
    ['boolean', true, ['TRUE', 'Yes', 'y', '1', 'WAHR', true, 1]],
    ['boolean', false, ['false', 'N', '0', 'non']],
    [
      'date',
      day('2020-03-25'),
      ['2020-03-25', '2020/3/25', '25.03.2020', '3/25/20', '20200325', '25032020', '2020年3月25日'],
    ],
    ['date', day('2020-03-04'), ['4 March 2020', 'Wed, Mar 4th, 2020', '04-MAR-20', '4. März 2020', '2020. 3. 4.']],
    ['date', day('2020-03-04T13:05Z'), ['2020-03-04 13:05', '2020-03-04T14:05:00+01:00', 'Mar 4, 2020 1:05 PM']],
    ['iso', '2020-03-25', ['25/03/2020', day('2020-03-25')]],
    [
      'iso',
      '2020-03-04T13:05:00.123456+01:00',
      ['2020-03-04 13:05:00.123456+01:00', '2020-03-04 13:05:00.123456+01', '2020-03-04 13:05:00.123456 +0100'],
    ],
    ['iso', '2020-03-04T13:05:00.123456Z', ['2020-03-04 13:05:00.123456 UTC']],
    ['text', '007', ['007', ' 007\u00a0', '="007"']],
    ['text', 'NULL', ['NULL', '\u200b NULL\u2060']],
    ['text', 'ന്\u200d', ['ന്\u200d\u200b']],
    ['integer', 7, ['\u200b7', '7\u200b ', '\u202a7\u202c', '\u200e7']],
    ['date', null, ['\u200b']],
    ['integer', null, ['', ' ', 'N/A', 'null', '-', null]],
    ['list', [1, 2], ['1,2', '1; 2', '1|2', '[1, 2]']],
  ])('becomes the %s %s', async (name, expected, cells) => {
    for (const cell of cells) expect((await column(name, [cell])).values, String(cell)).toEqual([expected]);
  });

  it.each([
    ['integer', 'is not a whole number', ['12.5', '0x10', '1 2', '12abc', '1e-1', '1,23,4', '1$2', '10²', '--1', 1.5]],
    ['integer', 'more digits', ['9007199254740993']],
    ['number', 'more digits', ['9007199254740993', '1e999']],
    ['number', 'is not a number', ['12%', 'Infinity', '1.2.3', '.', '1e', '1e99999999', '1,234.567,8']],
    ['list', 'too large to be exact', ['[1, 9007199254740993]']],
    ['boolean', 'is not true or false', ['maybe', '2']],
    ['date', 'is not a date', ['2021-02-29', '31/04/2020', '13/13/2020', '2020-03-04 25:00', '2020', '4 Jui 2020']],
    ['date', 'set dateFormat to serial', ['43894']],
  ])('is rejected as %s with "%s"', async (name, message, cells) => {
    for (const cell of cells) expect((await column(name, [cell])).values[0], String(cell)).toContain(message);
  });

  it('is exact however a locale writes it', async () => {
    const locale = fc.constantFrom('en-US', 'de-DE', 'fr-FR', 'de-CH', 'en-IN', 'sv-SE');
    const exact = async (whole, cents, language) => {
      const plain = `${whole}.${cents}`;
      const typed = new Intl.NumberFormat(language, { minimumFractionDigits: 2 }).format(plain);
      expect((await column('decimal', [typed])).values).toEqual([plain]);
    };
    await fc.assert(fc.asyncProperty(fc.bigInt(), fc.integer({ min: 10, max: 99 }), locale, exact), { seed: 7 });
  });
});

describe('a cell with two readings', () => {
  it('follows its column, however far down the proof is', async () => {
    const dates = await column('date', [...Array(5000).fill('03/04/2020'), '12/25/2020']);
    expect(dates.values[0]).toEqual(day('2020-03-04'));
    expect(dates.said).toContain('f, date: read with the month before the day. Set dateFormat');
    expect((await column('number', ['1,234', '2,5'])).values).toEqual([1.234, 2.5]);
    expect((await column('number', ['1,234', '2.5'])).values).toEqual([1234, 2.5]);
  });

  it('follows the other columns, with a warning', async () => {
    const { items, said } = await mapAll(['number', 'decimal'], [['1.234', '2,50']]);
    expect(items[0].number).toBe(1234);
    expect(said).toContain('number: read with a decimal comma, like the other columns');
  });

  it('stops the file when nothing decides, naming the parameter that does', async () => {
    await expect(column('date', ['03/04/2020'])).rejects.toThrow(
      'f, date: "03/04/2020" can be 2020-04-03 or 2020-03-04, and the column does not decide. Set dateFormat',
    );
    await expect(column('number', ['1,234'])).rejects.toThrow(/1234 or 1.234.*decimalSeparator/);
    await expect(column('number', ['1.234'], { delimiter: ';' })).rejects.toThrow('decimalSeparator');
    await expect(column('integer', ['1.000'])).rejects.toThrow('decimalSeparator');
    expect((await column('number', ['1,234'], { decimalSeparator: ',' })).values).toEqual([1.234]);
  });

  it.each([
    ['dd/MM/yyyy', '03/04/05', '2005-04-03'],
    ['M/D/YY h:mm', '03/04/05', '2005-03-04'],
    ['%y/%m/%d', '03/04/05', '2003-04-05'],
    ['serial', '43894.5', '2020-03-04T12:00Z'],
  ])('obeys dateFormat %s', async (dateFormat, cell, expected) => {
    expect((await column('date', [cell], { dateFormat })).values).toEqual([day(expected)]);
  });

  it('is rejected alone when it is the odd one, or the column is mixed', async () => {
    const doubt = expect.stringContaining('Set dateFormat');
    expect((await column('date', ['2020-01-02', '2020-01-03', '03/04/2020'])).values[2]).toEqual(doubt);
    const mixed = await column('date', ['25/12/2020', '12/25/2020', '03/04/2020']);
    expect(mixed.values).toEqual([day('2020-12-25'), day('2020-12-25'), doubt]);
    expect((await column('number', [...Array(20).fill('1.5'), '1,23'])).values[20]).toContain('the rest of the column');
  });

  it.each([
    ['number', '1.234', 1.234, 'decimalSeparator'],
    ['integer', '1,000', 1000, 'decimalSeparator'],
    ['date', '03.04.2020', day('2020-04-03'), 'dateFormat'],
  ])('is given its usual reading as %s %s, with a warning', async (name, cell, expected, parameter) => {
    const { values, said } = await column(name, [cell]);
    expect(values).toEqual([expected]);
    expect(said).toContain(`can be read in two ways. Set ${parameter}`);
  });

  it('is not decided by a cell that is wrong anyway', async () => {
    expect((await column('integer', ['1,000', '2,5'])).values).toEqual([1000, '"2,5" is not a whole number']);
  });
});

it('honours defaults, @Expose, @Type and @Transform', async () => {
  class Order {
    @Expose({ name: 'Order no.' }) @Transform(({ value }) => value.toUpperCase()) @v.IsString() code: string;
    @Transform(({ value }) => value.replace(' kg', '')) @v.IsInt() weight: number;
    @Type(() => Number) @Transform(({ value, obj }) => value * Number(obj.rate)) @v.IsNumber() price: number;
    @Transform(({ value }) => JSON.parse(value)) @v.IsObject() extra: object;
    @v.IsInt() count = 1;
  }
  const columns = ['order_no', 'weight', 'price', 'rate', 'extra', 'count'];
  const { items } = await mapAll(
    columns,
    [
      ['a1', '12 kg', '1,5', '2', '{}', ''],
      ['a2', '1', '1', '1', '{', '2'],
    ],
    { row: Order },
  );
  expect(items[0]).toEqual({ code: 'A1', weight: 12, price: 3, extra: {}, count: 1 });
  expect(items[1].error.errors).toEqual([{ field: 'extra', message: expect.stringContaining('JSON') }]);
  await expect(mapAll(columns, [[5]], { row: Order })).rejects.toThrow(TypeError);
});
