import { gzipSync } from 'node:zlib';
import { IsString } from 'class-validator';
import { describe, expect, it } from 'vitest';
import { fileReader } from '../../src/files.js';
import { fileOf, newRun, readAll } from './reading.js';

const ONE_BY_ONE = { size: 1, restart: true };
const read = (name, text, options?, how?) => readAll(fileReader(fileOf(name, text), options), how);

describe('a JSON document that is read as one record', () => {
  it.each([
    ['{"u1":{"n":"Ann"},"u2":{"n":"Bo"}}', 'set arrayPath to "*"'],
    ['{"count":2,"users":{"7":{"n":"Ann"},"3":{"n":"Bo"}}}', 'set arrayPath to "users.*"'],
    ['{"links":[{"a":1}],"data":{"rows":[{"n":1},{"n":2}]}}', 'are in "data.rows", set arrayPath'],
    ['{"columns":["a","b"],"data":[[1,2],[3,4],[5,6]]}', '"data" holds rows or a column of a table'],
    ['{"a":[1,2],"b":[3,4]}', '"a" holds rows or a column of a table'],
  ])('is pointed out: %s', async (text, advice) => {
    expect((await read('a.json', text)).warnings).toEqual([expect.stringContaining(advice)]);
  });

  it('is not pointed out when nothing in it looks like records', async () => {
    expect((await read('a.json', '{"name":{"first":"Ann"},"address":{"city":"Oslo"}}')).warnings).toEqual([]);
  });
});

describe('JSON records that are keyed by id', () => {
  it.each([
    ['*', (members) => members],
    ['d.users.*', (members) => `{"n":[1],"d":{"users":${members},"x":{}}}`],
  ])('are read with the arrayPath %s', async (arrayPath, wrap) => {
    const text = wrap('{"7": {"n":"Ann"},\n"x":5, "y":{"n":},\n"3":{"n":"Bo"}}');
    const { items, bad } = await read('a.json', text, { arrayPath }, ONE_BY_ONE);
    expect(items).toEqual([
      { '@key': '7', n: 'Ann' },
      { '@key': '3', n: 'Bo' },
    ]);
    expect(bad.map(({ line, raw }) => [line, raw])).toEqual([
      [2, '"x":5'],
      [2, '"y":{"n":}'],
    ]);
  });

  it('are read across windows', async () => {
    const members = Array.from({ length: 9000 }, (_, n) => [`u${n}`, { n }]);
    const { items } = await read('a.json', JSON.stringify(Object.fromEntries(members)), { arrayPath: '*' });
    expect(items).toEqual(members.map(([key, value]) => ({ '@key': key, ...value })));
  });

  it('are named when arrayPath leads to them without a star', async () => {
    await expect(read('a.json', '{"u":{"a":{}}}', { arrayPath: 'u' })).rejects.toThrow('add .* to it');
  });
});

describe('the children of an XML root', () => {
  const orders = '<orders><order><id>1</id></order><order><id>2</id></order></orders>';

  it.each([
    [`<e><head><made>May</made></head>${orders}</e>`, 'If each "order" is a record, set recordElement'],
    [`<e>${orders}<count>2</count></e>`, 'If each "order" is a record, set recordElement'],
    [`<e>${orders}${orders}</e>`, 'If each "order" is a record, set recordElement'],
    ['<e><made>May</made><r><n>1</n></r><r><n>2</n></r></e>', 'read both "made" and "r" as records'],
    ['<person><name>Ann</name><age>3</age></person>', 'read both "age" and "name" as records'],
  ])('are doubted in %s', async (text, advice) => {
    expect((await read('a.xml', text, {}, ONE_BY_ONE)).warnings.join()).toContain(advice);
    expect((await read('a.xml', text, { recordElement: 'order' })).warnings.join()).not.toContain('set recordElement');
  });

  it('are not doubted when they are records that hold lists', async () => {
    const record = '<order id="1"><item n="1"/><item n="2"/></order>';
    expect((await read('a.xml', `<e>${record}${record}</e>`)).warnings).toEqual([]);
  });
});

describe('XML text that is mixed with elements', () => {
  const content = 'Take <b>two</b> &amp; 10<sup>2</sup>,\r\n<i>not <b>😀</b></i> three<br/>';
  const text = `<l>${`<r><note>${content}</note></r>`.repeat(2)}</l>`;

  it('keeps its order and its tags', async () => {
    const { items, warnings } = await read('a.xml', text);
    expect(items.map(({ note }) => [note['#text'], note.b])).toEqual(Array(2).fill([content, 'two']));
    expect(warnings.join()).toContain('"note" has text mixed with elements');
  });

  it('is rejected where its levels would repeat it many times over', async () => {
    const record = `<r>${'<a>x'.repeat(100)}${'y'.repeat(5000)}${'</a>'.repeat(100)}</r>`;
    const { items, bad } = await read('a.xml', `<l>${record}<r><a>1</a></r></l>`);
    expect([items, bad.map(({ why }) => why)]).toEqual([[{ a: '1' }], [expect.stringContaining('too many levels')]]);
  });

  it('fills a text property whole', async () => {
    class Row {
      @IsString() note: string;
    }
    expect((await read('a.xml', text, { row: Row })).items[1].note).toBe(content);
  });
});

describe('XML outside the records of recordElement', () => {
  const options = { recordElement: 'r' };

  it.each(['< r id="2"/>', '<"r id="2"/>', 'r id="2"/>', '< r><id>2</id></r>'])(
    'is rejected as %s',
    async (damaged) => {
      const { items, origins, bad } = await read(
        'a.xml',
        `<l><r id="1"/>${damaged}<r id="3"/></l>`,
        options,
        ONE_BY_ONE,
      );
      expect([items, bad.length, origins[1].raw]).toEqual([[{ '@id': '1' }, { '@id': '3' }], 1, damaged]);
    },
  );

  it('is passed over when it is text', async () => {
    const heading = '<h>&lt;a href="x"> 1 < 2<![CDATA[a><r/>]]></h>';
    const { items, bad } = await read('a.xml', `<l>${heading}<r id="1"/></l>`, options);
    expect([items, bad]).toEqual([[{ '@id': '1' }], []]);
  });
});

describe('a record of very many small values', () => {
  const record = (count) => `{"a":[${'{},'.repeat(count)}{}]}`;

  it.each([
    ['a.json', `[${record(1_100_000)},{"a":1}]`],
    ['a.jsonl', `${record(1_100_000)}\n{"a":1}`],
    ['a.xml', `<l><r>${'<a/>'.repeat(1_100_000)}</r><r><a>1</a></r></l>`],
  ])('is rejected in %s', async (name, text) => {
    const { items, bad } = await read(name, gzipSync(text, { level: 1 }));
    expect(items).toHaveLength(1);
    expect(bad.map(({ why }) => why)).toEqual([expect.stringContaining('more than the limit of 1048576 values')]);
  });

  it('closes a batch by what it takes in memory', async () => {
    const reader = fileReader(fileOf('a.jsonl', `${record(1000)}\n`.repeat(50)));
    await reader.open(undefined, newRun());
    expect(await reader.read(1000, { bytes: 160_000, deadline: Infinity })).toMatchObject({ items: { length: 10 } });
    await reader.close();
  });
});
