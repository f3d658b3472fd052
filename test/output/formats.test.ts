import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { SaxesParser } from 'saxes';
import { describe, expect, it } from 'vitest';
import { InvalidRecordError } from '../../src/index.js';
import { csvWriter, fileWriter, fixedWidthLine, fixedWidthWriter } from '../../src/files.js';
import { jsonLinesWriter, jsonWriter, lineWriter, xmlWriter } from '../../src/files.js';
import { recordMaker } from '../../src/schema/records/column-order.js';
import { writeAll, written } from './driver.js';

const seeded = { seed: 4, numRuns: 15 };
const awkward = fc.string({ unit: fc.constantFrom(...'a1,;|"\'\r\n\t =-<>&\\]é😀\u2028\uFEFF') });
const years = recordMaker(['name', '2004', '__proto__'])(['a', 'b', 'c']);
const values = {
  date: new Date('2020-03-04T05:06:07.008Z'),
  big: 12345678901234567890n,
  bytes: Buffer.from('hi'),
  nested: { list: [1n, null], set: new Set(['a']) },
  decimal: { toJSON: () => '1.10' },
  nan: NaN,
  none: null,
};

async function expectInvalid(writer, item, message) {
  const error = await written(writer, [item]).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InvalidRecordError);
  expect(error.message).toBe(message);
}

describe('csvWriter', () => {
  it('writes the same bytes to one file as to files that may roll over', async () => {
    const long = awkward.map((text) => text.repeat(30));
    const value = fc.oneof(awkward, long, fc.integer(), fc.double(), fc.constantFrom(null, 0, 2 ** 31, '\u07ff\u0800'));
    const options = fc.record({
      delimiter: fc.constantFrom(',', '\t', '-', '.', "'", '1', 'e'),
      lineEnd: fc.constantFrom('\n', '\r\n'),
      escapeFormulas: fc.boolean(),
      columns: fc.constantFrom(['a'], ['a', 'b']),
    });
    const rows = fc.array(fc.record({ a: value, b: value }), { minLength: 40 });
    const property = fc.asyncProperty(rows, options, async (items, options) => {
      const rolling = csvWriter({ ...options, maxItems: 1000 });
      expect(await written(csvWriter(options), items)).toBe(await written(rolling, items));
    });
    await fc.assert(property, seeded);
    await expectInvalid(csvWriter(), { a: 'x\ud800' }, 'a: the character U+D800 cannot be written in UTF-8');
  });

  it('guards no number against being taken for a formula', async () => {
    const items = [-Infinity, -1e-7, NaN, '-Infinity'].map((a) => ({ a }));
    expect(await written(csvWriter({ lineEnd: '\n' }), items)).toBe("a\n-Infinity\n-1e-7\nNaN\n'-Infinity\n");
  });

  it('writes what another parser reads back, when columns appear late too', async () => {
    const rows = fc.array(fc.dictionary(fc.constantFrom('a', 'b', 'c', 'constructor'), awkward), { size: 'medium' });
    const options = fc.record({
      delimiter: fc.constantFrom(',', '\t', '||', ']', '-'),
      lineEnd: fc.constantFrom('\n', '\r\n', '\r'),
      quoteAll: fc.boolean(),
    });
    const property = fc.asyncProperty(rows, options, async (more, options) => {
      const items = [{}, { a: '' }, ...more, { z: 'last' }];
      const writer = csvWriter({ ...options, escapeFormulas: false });
      const oneByOne = {
        ...writer,
        write: async (all, context) => {
          for (const item of all) await writer.write([item], context);
        },
      };
      const text = await written(oneByOne, items);
      const names = [...new Set(items.flatMap(Object.keys))];
      const cells = items.map((item) => names.map((name) => (Object.hasOwn(item, name) ? item[name] : '')));
      expect(parse(text, { delimiter: options.delimiter })).toEqual([names, ...cells]);
      expect(await written(writer, items)).toBe(text);
    });
    await fc.assert(property, seeded);
  });

  it('keeps the order of columns and the exact value of each type', async () => {
    expect(await written(csvWriter(), [years])).toBe('name,2004,__proto__\na,b,c\n');
    expect(await written(csvWriter({ headings: false }), [values])).toBe(
      '2020-03-04T05:06:07.008Z,12345678901234567890,aGk=,"{""list"":[1,null],""set"":[""a""]}",1.10,NaN,\n',
    );
  });

  it('takes paths, headings and computed columns', async () => {
    const columns = ['a.b', { field: 'x.y.z', heading: 'Z' }, { heading: 'Twice', value: ({ n }) => n * 2 }];
    const items = [
      { a: { b: 1 }, x: null, n: 2 },
      { 'a.b': 3, x: { y: { z: 4 } }, n: 5 },
    ];
    expect(await written(csvWriter({ columns }), items)).toBe('a.b,Z,Twice\n1,,4\n3,4,10\n');
  });

  it('disarms formulas and leaves numbers alone', async () => {
    const formulas = ['=1+1', '+A1', '-2+3', '@SUM(A1)', '\t=1'];
    const harmless = [-5, '-5', '-1.234,50', '+3e-4', '-7%', '-', 'a=b'];
    const items = [...formulas, ...harmless].map((value) => ({ '=h': value }));
    expect((await written(csvWriter({ delimiter: ';' }), items)).split('\n')).toEqual([
      ...['=h', ...formulas].map((text) => `'${text}`),
      ...harmless.map(String),
      '',
    ]);
  });

  it('does not let a row of one empty cell pass for a blank line', async () => {
    expect(await written(csvWriter(), [{ a: null }])).toBe('a\n""\n');
  });

  it('refuses a late column where it could break maxBytes', async () => {
    await expect(written(csvWriter({ maxBytes: 99 }), [{ a: 1 }, { b: 2 }])).rejects.toThrow('b: is not a column');
  });
});

describe('encodings', () => {
  it.each([
    [{ encoding: 'windows-1252' }, '€', '800a'],
    [{ encoding: 'shift_jis' }, 'あ', '82a00a'],
    [{ encoding: 'utf-16be' }, 'a', 'feff0061000a'],
    [{ encoding: 'utf-16le', bom: false }, 'a', '61000a00'],
    [{ bom: true }, 'a', 'efbbbf610a'],
  ])('%o', async (options, text, hex) => {
    expect(await written(lineWriter(options), [text], 'hex')).toBe(hex);
  });

  it.each([
    ['latin1', { a: { b: '5 €' } }, 'a.b: "€" (U+20AC) cannot be written in latin1'],
    ['shift_jis', { a: '¥' }, 'a: "¥" (U+00A5) cannot be written in shift_jis'],
    ['cp1252', { a: '\uFFFD' }, 'a: "\uFFFD" (U+FFFD) cannot be written in cp1252'],
    ['utf8', { a: '\ud800' }, 'a: the character U+D800 cannot be written in UTF-8'],
    ['ascii', { é: 1 }, 'In the headings, "é" (U+00E9) cannot be written in ascii'],
  ])('%s refuses %o', (encoding, item, message) => expectInvalid(csvWriter({ encoding }), item, message));
});

describe('the JSON writers', () => {
  it('agree with JSON.stringify on plain values', async () => {
    const value = fc.oneof(fc.jsonValue(), awkward, fc.constant('\ud800'));
    const property = fc.asyncProperty(fc.array(value, { size: 'medium' }), async (items) => {
      expect(await written(jsonLinesWriter(), items)).toBe(items.map((item) => `${JSON.stringify(item)}\n`).join(''));
    });
    await fc.assert(property, seeded);
  });

  it('keep the order of columns and the exact value of each type', async () => {
    expect(await written(jsonLinesWriter(), [years, values])).toBe(
      '{"name":"a","2004":"b","__proto__":"c"}\n{"date":"2020-03-04T05:06:07.008Z","big":12345678901234567890,' +
        '"bytes":"aGk=","nested":{"list":[1,null],"set":["a"]},"decimal":"1.10","nan":"NaN","none":null}\n',
    );
  });

  it('put the array in an envelope', async () => {
    const writer = jsonWriter({ header: ({ count }) => `{"count":${count},"items":`, footer: '}', columns: ['a'] });
    expect(JSON.parse(await written(writer, [{ a: 1, b: 2 }, {}]))).toEqual({
      count: 2,
      items: [{ a: 1 }, { a: null }],
    });
  });

  it('refuse what has no text', async () => {
    const loop = {};
    loop.self = loop;
    await expectInvalid(jsonWriter(), { loop }, 'loop: contains itself, or is nested more than 500 deep');
    await expectInvalid(jsonWriter(), { at: new Date(NaN) }, 'at: is an invalid date');
  });
});

describe('xmlWriter', () => {
  it('writes attributes, text, lists and nested elements', async () => {
    const writer = xmlWriter({ root: 'all', element: 'x:one', rootAttributes: { 'xmlns:x': 'urn:x' }, indent: '\t' });
    const item = { '@id': 1, tag: ['a', null], price: { '@in': 'EUR', '#text': 5 }, no: null, to: { 'y:z': '' } };
    expect(await written(writer, [item])).toBe(
      '<?xml version="1.0" encoding="UTF-8"?>\n<all xmlns:x="urn:x">\n\t<x:one id="1">\n\t\t<tag>a</tag>\n' +
        '\t\t<tag></tag>\n\t\t<price in="EUR">5</price>\n\t\t<to>\n\t\t\t<y_x003A_z></y_x003A_z>\n\t\t</to>\n' +
        '\t</x:one>\n</all>\n',
    );
  });

  it('writes any name and text so that a parser reads them back', async () => {
    const name = fc.oneof(awkward, fc.constantFrom('2004', 'a:b', '_x0020_', 'größe')).filter(Boolean);
    const property = fc.asyncProperty(fc.array(fc.tuple(name, awkward), { size: 'medium' }), async (pairs) => {
      const items = pairs.map(([key, text]) => ({ [key]: { '@a': text, '#text': text } }));
      const parser = new SaxesParser({ xmlns: true });
      const read = [];
      let text = '';
      parser.on('opentag', () => (text = ''));
      parser.on('text', (more) => (text += more));
      parser.on('closetag', ({ name, attributes }) => {
        const key = name.replace(/_x(\w{4})_/g, (_, code) => String.fromCharCode(parseInt(code, 16)));
        if (attributes.a) read.push([key, text, attributes.a.value]);
      });
      parser.write(await written(xmlWriter(), items)).close();
      expect(read).toEqual(pairs.map(([key, text]) => [key, text, text]));
    });
    await fc.assert(property, seeded);
  });

  it('refuses a control character', () =>
    expectInvalid(xmlWriter(), { a: '\0' }, 'a: the character U+0000 cannot be written in XML'));
});

describe('fixed width and lines', () => {
  it.each([
    [{}, '😀', '😀    '],
    [{ align: 'right' }, 1.5, '  1.5'],
    [{ pad: '0' }, -12, '-0012'],
    [{ pad: '0' }, null, '     '],
    [{ truncate: true }, 'abcd😀f', 'abcd😀'],
  ])('%o lays out %o', (column, a, line) => {
    expect(fixedWidthLine({ columns: [{ text: 'T' }, { field: 'a', width: 5, ...column }] })({ a })).toBe(`T${line}`);
  });

  it('counts bytes when asked to', () => {
    const columns = [{ field: 'a', width: 5, truncate: true }];
    expect(fixedWidthLine({ columns, unit: 'bytes', encoding: 'shift_jis' })({ a: 'あいう' })).toBe('あい ');
  });

  it('refuses a value that is too wide or has a line break', async () => {
    const writer = fixedWidthWriter({ columns: [{ field: 'a', width: 3 }] });
    await expectInvalid(writer, { a: 1234 }, 'a: is 4 characters wide, but its column holds 3');
    await expectInvalid(writer, { a: 'x\ny' }, 'a: has a line break, which a line cannot hold');
  });
});

describe('fileWriter', () => {
  it.each([
    [{ name: 'a.CSV', columns: () => ['x'] }, { 'a.CSV': 'x\n' }],
    [{ format: 'json' }, { 'output.json': '[\n]\n' }],
    [{ format: 'jsonl' }, { 'output.jsonl': '' }],
    [
      { format: 'xml', encoding: 'cp1252' },
      { 'output.xml': '<?xml version="1.0" encoding="windows-1252"?>\n<items>\n</items>\n' },
    ],
    [{ format: 'csv', name: ({ key }) => key }, {}],
  ])('writes a valid file from no items: %o', async (options, files) => {
    expect(await writeAll(fileWriter(options), [])).toEqual(files);
  });

  it.each([
    [{ name: 'a.pdf' }, 'Cannot write "pdf" files'],
    [{ format: 'csv', encoding: 'klingon' }, 'encoding "klingon"'],
    [{ format: 'csv', encoding: 'latin1', bom: true }, 'no byte-order mark'],
    [{ format: 'csv', delimiter: '"' }, 'cannot be the delimiter'],
    [{ format: 'csv', maxItems: 0 }, 'maxItems must be'],
    [{ format: 'xlsx', sheet: 'a/b' }, 'cannot name a sheet'],
    [{ format: 'xlsx', maxBytes: 1000 }, 'Use maxItems'],
  ])('refuses %o', (options, message) => expect(() => fileWriter(options)).toThrow(message));
});
