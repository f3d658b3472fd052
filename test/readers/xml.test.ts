import { Type } from 'class-transformer';
import { IsArray, IsInt, IsString, ValidateNested } from 'class-validator';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { describe, expect, it } from 'vitest';
import { FatalError } from '../../src/index.js';
import { xmlReader } from '../../src/files.js';
import { attempt, edits, fileOf, mangle, readAll } from './reading.js';

const xml = (text, options?) => readAll(xmlReader(fileOf('a.xml', text), options));

describe('records', () => {
  it('become objects of text, attributes and lists', async () => {
    const record =
      '<r id="007" xmlns:x="u"><x:a> 1 &amp; <![CDATA[</r>]]></x:a><!-- </r> --><b>1</b><b/><c u=">">2</c>' +
      '<d xsi:nil="true"/><r><e>3</e></r><__proto__><p>4</p></__proto__></r>';
    const { items, origins } = await xml(`<?xml version="1.0"?>\n<all>\n${record}<n>5</n></all>`, { lists: ['e'] });
    expect(JSON.stringify(items)).toBe(
      '[{"@id":"007","x:a":" 1 & </r>","b":["1",""],"c":{"@u":">","#text":"2"},"d":null,"r":{"e":["3"]},' +
        '"__proto__":{"p":"4"}},{"n":"5"}]',
    );
    expect(origins[0]).toEqual({ file: 'a.xml', line: 3, raw: record });
  });

  it('are found by recordElement at any depth and under any prefix', async () => {
    const text = '<a><head>title</head><b><x:row n="1"/></b><row n="2"/><rows/></a>';
    expect((await xml(text, { recordElement: 'row' })).items).toEqual([{ '@n': '1' }, { '@n': '2' }]);
    expect((await xml(text, { recordElement: 'Row' })).warnings).toEqual([
      'a.xml: holds no records at recordElement "Row"',
    ]);
    expect((await xml('<a><b><row n="1"/><row n="2"/></b></a>')).warnings[0]).toMatch(/"row".*set recordElement/);
  });

  it.each(['<r id="1"><a>1</a></r>\n', '<r id="1"/>'])('without a root around them are pointed out', async (record) => {
    const { warnings } = await readAll(xmlReader(fileOf('a.xml', record.repeat(2))), { size: 1, restart: true });
    expect(warnings[0]).toBe(
      'a.xml: has more than one root element. If each "r" is a record, set recordElement to that',
    );
    expect(await xml(record.repeat(2), { recordElement: 'r' })).toMatchObject({ items: { length: 2 }, warnings: [] });
    expect((await xml(`<?xml version="1.0"?><!-- x --><l>${record.repeat(2)}</l>`)).warnings).toEqual([]);
  });

  it('fill a row class from attributes and children', async () => {
    class Book {
      @IsInt() id: number;
      @IsInt() price: number;
      @IsArray() @IsString({ each: true }) author: string[];
    }
    const text = '<l><b id="1"><Price in="EUR">12</Price><author>Eco, U.</author></b><b id="x"/></l>';
    const { items, bad } = await xml(text, { row: Book });
    expect(items).toEqual([{ id: 1, price: 12, author: ['Eco, U.'] }]);
    expect(bad[0].why).toBe('price: is missing; author: is missing');
  });

  it('fill the nested classes that @Type names', async () => {
    class Line {
      @IsInt() quantity: number;
    }
    class Order {
      @IsArray() @ValidateNested() @Type(() => Line) line: Line[];
    }
    const text = '<l><o><line quantity="2"/></o><o><line quantity="1"/><line quantity="many"/></o></l>';
    const { items, bad } = await xml(text, { row: Order });
    expect(items).toEqual([{ line: [{ quantity: 2 }] }]);
    expect(items[0].line[0]).toBeInstanceOf(Line);
    expect(bad[0].why).toBe('line.1.quantity: "many" is not a whole number');
  });

  it.each([
    ['ISO-8859-1', 'windows-1252', 'é €'],
    ['ISO-8859-2', 'iso-8859-2', 'ł'],
    ['Shift_JIS', 'shift_jis', '表'],
    ['UTF-16', 'utf-16', 'é😀'],
    ['UTF-16', 'utf-8', 'é😀'],
  ])('are decoded when the file declares %s and is %s', async (declared, real, text) => {
    const bytes = iconv.encode(`<?xml version="1.0" encoding="${declared}"?><l><r><t>${text}</t></r></l>`, real);
    expect((await xml(bytes)).items).toEqual([{ t: text }]);
  });
});

describe('bad input', () => {
  it('expands no entity, be it a file or a bomb', async () => {
    const secret = fileOf('other', 'secret');
    const doctype = `<!DOCTYPE l [<!-- it's ]> --><!ENTITY f SYSTEM "file://${secret.path}"><!ENTITY a "]>&b;&b;">]>`;
    const { items, bad } = await xml(`${doctype}<l><r>&f;</r><r>&a;</r><r>ok</r></l>`);
    expect(items).toEqual([{ r: 'ok' }]);
    expect(bad.map(({ why }) => why)).toEqual(Array(2).fill(expect.stringContaining('never expanded')));
  });

  it.each([
    '<r><a>AT&T</a></r>',
    '<r><a>1 < 2</a></r>',
    '<r><a>1</b></r>',
    '<r><a>1</a>',
    '<r a="1><a>1</a></r>',
    'r><a>1</a></r>',
    '<x><a>1</a></r>',
    '<r><a>\x01</a></r>',
    'stray text',
    `<r>${'<a>'.repeat(300)}${'</a>'.repeat(300)}</r>`,
  ])('loses only the record %#', async (broken) => {
    const { items, bad } = await xml(`<l>\n<r><a>1</a></r>\n${broken}\n<r><a>3</a></r>\n</l>`);
    expect(items).toEqual([{ a: '1' }, { a: '3' }]);
    expect(bad).toMatchObject([{ line: 3, raw: broken }]);
  });

  it.each([
    ['<l><r>1</r>', 'ends before </l>'],
    ['<l><r>1</r><r>2', 'may be cut off'],
    ['id,name', 'this is no XML'],
    ['<?xml version="1.0" encoding="klingon"?><l/>', 'unknown encoding "klingon"'],
    [`<l><all>${'<r>1</r>'.repeat(20)}</all></l>`, /over 100 characters.*set recordElement/],
  ])('fails on file %#', async (text, message) => {
    await expect(xml(text, { maxRecordLength: 100 })).rejects.toThrow(message);
  });
});

describe('properties', () => {
  const escape = (text) => text.replace(/[<>&"\r\n\t]/g, (character) => `&#${character.charCodeAt(0)};`);
  const write = ({ '@id': id, a, r }) => `<r id="${escape(id)}">\n <a>${escape(a)}</a><r><a>${escape(r.a)}</a></r></r>`;

  it('reads back what was written, across blocks and restarts', async () => {
    const text = fc.string({ unit: fc.constantFrom(...'<>&"\' \r\n\t]é😀r/') });
    const record = fc.record({ '@id': text, a: text, r: fc.record({ a: text }) });
    const property = fc.asyncProperty(fc.array(record, { maxLength: 4 }), fc.nat(300), async (given, shift) => {
      const file = fileOf('a.xml', `<!--${' '.repeat(65_536 - shift)}--><l>${given.map(write).join('\n')}</l>`);
      expect((await readAll(xmlReader(file), { size: 2, restart: true })).items).toEqual(given);
    });
    await fc.assert(property, { seed: 3, numRuns: 80 });
  });

  it('accounts for every record of a mangled file, or fails with a message', async () => {
    const records = Array.from({ length: 6 }, (_, id) => `<row a="b"><id>k${id}</id><e/><t>x</t></row>`);
    const inserts = [...'<>&"/ ', '<!--', '<![CDATA[', '<row>', '</row>', '<?'];
    const property = fc.asyncProperty(edits(fc, inserts), async (edit) => {
      const text = `<all>\n${mangle(records.join('\n'), edit)}\n</all>`;
      const file = fileOf('a.xml', text);
      const { items, origins, failure } = await attempt(xmlReader(file));
      expect((await attempt(xmlReader(file), { size: 1, restart: true })).origins).toEqual(origins);
      if (failure) return void expect(failure).toBeInstanceOf(FatalError);
      expect(origins.flatMap(({ raw }) => raw.match(/k\d/g) ?? [])).toEqual(text.match(/k\d/g));
      expect(items.filter(({ id, t }) => id && t).length).toBeGreaterThanOrEqual(4);
    });
    await fc.assert(property, { seed: 4, numRuns: 150 });
  });
});
