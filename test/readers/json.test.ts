import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { FatalError } from '../../src/index.js';
import { columnsOf, jsonLinesReader, jsonReader } from '../../src/files.js';
import { attempt, edits, fileOf, mangle, newRun, NO_BUDGET, readAll } from './reading.js';
import { Payment } from './rows.js';

const json = (text, options?) => readAll(jsonReader(fileOf('a.json', text), options));
const lines = (text, options?) => readAll(jsonLinesReader(fileOf('a.jsonl', text), options));

describe('values', () => {
  it('keeps as text every number that a float would change, and no other', async () => {
    const changed = ['9007199254740993', '-12345678901234567890', '0.1000000000000000055', '1e400', '1e-400'];
    const kept = ['9007199254740991', '0.30000000000000004', '10.50', '1.5e3', '0.000000000000000000000001', '0e5'];
    const { items } = await json(`[{"changed":[${changed}],"kept":[${kept}]}]`);
    expect(items).toEqual([{ changed, kept: kept.map(Number) }]);
    expect((await lines('{"n":9007199254740993}', { exactNumber: BigInt })).items).toEqual([{ n: 9007199254740993n }]);
  });

  it('keeps the order of keys at every depth, and __proto__ as data', async () => {
    const [item] = (await json('[{"name":"x","2004":{"b":1,"1":2},"__proto__":{"admin":true}}]')).items;
    expect(columnsOf(item)).toEqual(['name', '2004', '__proto__']);
    expect(columnsOf(item[2004])).toEqual(['b', '1']);
    expect(item.admin).toBeUndefined();
  });

  it('rejects repeated keys, deep nesting, other values than objects and bad bytes', async () => {
    const deep = `{"a":${'['.repeat(100_000)}${']'.repeat(100_000)}}`;
    const text = `{"a":1,"a":2}\n${deep}\nnull\n[1]\n{"é":"ééé"}\n{"a":"`;
    const { items, bad } = await lines(Buffer.concat([Buffer.from(text), Buffer.from([0xff]), Buffer.from('"}')]));
    expect(items).toEqual([{ é: 'ééé' }]);
    expect(bad.map(({ why }) => why)).toEqual([
      'a: is given twice',
      'is nested more than 200 deep, which is the limit',
      'is null, but a record must be a JSON object',
      'is an array, but a record must be a JSON object',
      expect.stringContaining('not valid utf-8'),
    ]);
    expect(bad[4].raw).toBe('{"a":"\\xFF"}');
  });

  it('fills a row class whatever the spelling and order of keys', async () => {
    const { items, bad, warnings } = await lines(
      [
        '{"ID":1,"payee":"Ada","amount":1.234,"paid_on":"03/04/2020","note":1}',
        '{"amount":12345678901234567890.12,"payee":"Bo","id":"2","paidOn":"13/04/2020"}',
        '{"id":3,"amount":1}',
        '{"id":4.5,"payee":"Cy","amount":1}',
        '{"Id":5,"ID":6,"payee":"Di","amount":1}',
      ].join('\n'),
      { row: Payment },
    );
    expect(items).toEqual([
      { id: 1, payee: 'Ada', amount: '1.234', paidOn: new Date('2020-04-03') },
      { id: 2, payee: 'Bo', amount: '12345678901234567890.12', paidOn: new Date('2020-04-13') },
    ]);
    expect(items[0]).toBeInstanceOf(Payment);
    expect(bad.map(({ why }) => why)).toEqual([
      'payee: is missing',
      'id: 4.5 is not a whole number',
      'id: is given as both "Id" and "ID"',
    ]);
    expect(warnings).toContain('a.jsonl: did not use "note"');
  });
});

describe('finding the records', () => {
  it('gives the file, line and text of each', async () => {
    expect((await json('[\r\n {"a":1},\r\n {\r\n  "a":2\r\n }\r\n]')).origins).toEqual([
      { file: 'a.json', line: 2, raw: '{"a":1}' },
      { file: 'a.json', line: 3, raw: '{\r\n  "a":2\r\n }' },
    ]);
  });

  it('follows arrayPath through every page, past other members', async () => {
    const page = (n) => `{"meta":{"items":[{"no":0}]},"data":{"n":"]","items":[{"n":${n}}],"z":null}}\n`;
    expect((await json(page(1) + page(2), { arrayPath: 'data.items' })).items).toEqual([{ n: 1 }, { n: 2 }]);
    await expect(json(page(1), { arrayPath: 'rows' })).rejects.toThrow('a.json has no array at arrayPath "rows"');
    await expect(json(page(1), { arrayPath: 'data.n' })).rejects.toThrow('does not lead to an array');
    await expect(json(`[${page(1)}]`, { arrayPath: 'data' })).rejects.toThrow('leave arrayPath out');
  });

  it('says when there are none', async () => {
    expect((await json(' \n')).warnings).toEqual(['a.json: holds no records']);
    expect((await lines('{"n":1}', { skipLines: 1 })).warnings).toEqual(['a.jsonl: holds no records']);
    expect((await readAll(jsonReader(fileOf('a.json', '[{"n":1}]')), { restart: true })).warnings).toEqual([]);
  });

  it('names arrayPath when the file is one object around a list', async () => {
    const text = '{"data":{"items":[{"n":1},{"n":2}]}}';
    expect((await json(text)).warnings).toEqual([expect.stringMatching(/"data.items", set arrayPath/)]);
    expect((await json(`[${text}]`)).warnings).toEqual([]);
    await expect(json(text, { maxRecordLength: 20 })).rejects.toThrow(/over 20 characters.*set arrayPath/);
  });

  it.each(['{"a":"x"y"}', '{"a":1', '{"a":1}}x', '{"a":1},"b":2}', '{"a":[1}', '{a:1}', '"a":1}'])(
    'loses only %s',
    async (broken) => {
      const { items, bad } = await json(`[\n  {"n":1},\n  ${broken},\n  {"n":3}\n]`);
      expect(items).toEqual([{ n: 1 }, { n: 3 }]);
      expect(bad).toEqual([{ line: 3, raw: broken, why: expect.stringContaining('not valid JSON') }]);
    },
  );

  it('loses one record of a minified array', async () => {
    expect((await json('[{"n":1},{"n":oops},{"n":3}]')).items).toEqual([{ n: 1 }, { n: 3 }]);
  });

  it('fails on a file that was cut off, after the records before the cut', async () => {
    for (const text of ['[{"n":1}', '[{"n":1},{"n":']) {
      const { items, failure } = await attempt(jsonReader(fileOf('a.json', text)));
      expect(items).toEqual([{ n: 1 }]);
      expect(failure.message).toMatch(/^a.json line 1: .*cut off/);
    }
  });

  it('refuses a large file of records that are never closed', async () => {
    const { failure } = await attempt(jsonReader(fileOf('a.json', `[\n${'{"a":1,\n'.repeat(100_000)}]`)));
    expect(failure.message).toContain('too many records are never closed');
  });

  it('loses nothing when it is restarted with a higher maxUnpackedBytes', async () => {
    const records = Array.from({ length: 6000 }, (_, n) => ({ n, text: 'x'.repeat(80) }));
    const file = fileOf('a.json.gz', gzipSync(JSON.stringify(records)));
    const [first, second] = [jsonReader(file, { encoding: 'utf-8', maxUnpackedBytes: 300_000 }), jsonReader(file)];
    await first.open(undefined, newRun());
    const before = await first.read(6000, NO_BUDGET);
    await second.open(first.checkpoint(), newRun());
    await expect(first.read(6000, NO_BUDGET)).rejects.toThrow('Send it unpacked, or split it');
    const after = await second.read(6000, NO_BUDGET);
    await Promise.all([first.close(), second.close()]);
    expect([...before.items, ...after.items].map(({ n }) => n).join()).toBe(records.map(({ n }) => n).join());
  });

  it('restarts across blocks, in UTF-16 and gzip', async () => {
    const records = Array.from({ length: 3000 }, (_, n) => ({ n, text: 'é😀'.repeat(n % 20) }));
    const file = fileOf('a.json.gz', gzipSync(Buffer.from(`\ufeff${JSON.stringify(records, null, 1)}`, 'utf16le')));
    expect((await readAll(jsonReader(file), { size: 333, restart: true })).items).toEqual(records);
  });
});

describe('properties', () => {
  const value = fc.jsonValue({ maxDepth: 3 }).map((it) => JSON.parse(JSON.stringify(it)));
  const safe = value.filter((it) => !/\d{16}/.test(JSON.stringify(it).replace(/\.\d+/g, '')));
  const records = fc.array(fc.dictionary(fc.string(), safe, { maxKeys: 4, noNullPrototype: true }), { maxLength: 5 });

  it('reads back what JSON.stringify wrote', async () => {
    const property = fc.asyncProperty(records, fc.nat(2), async (given, indent) => {
      const text = JSON.stringify(given, null, indent);
      expect(JSON.stringify((await json(text)).items, null, indent)).toBe(text);
      expect((await lines(given.map((it) => JSON.stringify(it)).join('\n'))).items).toEqual(given);
    });
    await fc.assert(property, { seed: 1, numRuns: 150 });
  });

  it('accounts for every record of a mangled file, or fails with a message', async () => {
    const given = Array.from({ length: 6 }, (_, id) => ({ id: `r${id}`, list: [{ a: 'x, {y}' }, 2], end: true }));
    const property = fc.asyncProperty(fc.nat(2), edits(fc, [...'"{}[],:\\\n x']), async (indent, edit) => {
      const text = mangle(JSON.stringify(given, null, indent), edit);
      const file = fileOf('a.json', text);
      const { items, origins, failure } = await attempt(jsonReader(file));
      expect((await attempt(jsonReader(file), { size: 1, restart: true })).origins).toEqual(origins);
      if (failure) return void expect(failure).toBeInstanceOf(FatalError);
      const seen = origins.map(({ raw }) => raw).join(' ');
      expect(seen.match(/r\d/g)).toEqual(text.match(/r\d/g));
      if (indent > 0) expect(items.filter(({ id, end }) => id && end).length).toBeGreaterThanOrEqual(4);
    });
    await fc.assert(property, { seed: 2, numRuns: 150 });
  });
});
