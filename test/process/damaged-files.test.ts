import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { afterAll, beforeEach, expect, it } from 'vitest';
import { zip } from '../readers/workbook.js';
import { testFileFolder } from '../support/cleanups.js';

/** For a longer search: PROPERTY_RUNS=5000 PROPERTY_SEED=2 */
const numRuns = Number(process.env.PROPERTY_RUNS ?? 40);
const seed = Number(process.env.PROPERTY_SEED ?? 1);

const HEAP_MEGABYTES = 256;
const HANG_MILLISECONDS = 60_000;
/** Each record holds one of these, so that a record that goes missing can be told. */
const MARKS = ['Qa1', 'Qb2', 'Qc3', 'Qd4', 'Qe5', 'Qf6'];

const each = (render, between) => MARKS.map(render).join(between);
const object = (mark, n) => ({ id: mark, n, tags: ['é', { x: null }], big: 1e30 });
const element = (mark) => `<r id="${mark}"><n>1 &amp; é</n><t>a<b>c</b></t><![CDATA[<]]></r>`;
const FILES = [
  ['a.csv', `id,name,n\n${each((mark, n) => `${mark},"Zoë, ""Z""",${n}`, '\n')}\n`, {}],
  ['titled.csv', `Staff\r\n\r\nid;note;n\r\n${each((mark, n) => `${mark};"a\r\nb";${n},5`, '\r\n')}`, {}],
  ['aligned.txt', `id    name     n\n${each((mark, n) => `${mark}   Ann Lee  ${n}`, '\n')}\n`, {}],
  ['a.json', JSON.stringify(MARKS.map(object)), {}],
  ['nested.json', JSON.stringify({ d: { rows: MARKS.map(object) } }, null, 2), { arrayPath: 'd.rows' }],
  ['keyed.json', JSON.stringify(Object.fromEntries(MARKS.map((mark) => [mark, { n: [1] }]))), { arrayPath: '*' }],
  ['a.jsonl', each((mark, n) => JSON.stringify(object(mark, n)), '\n'), {}],
  ['a.xml', `<?xml version="1.0"?>\n<l>\n${each(element, '\n')}\n</l>`, {}],
  ['nested.xml', `<l><h>x</h><all>${each(element, '')}</all></l>`, { recordElement: 'r' }],
];
const INSERTS = [
  ...'"\',;\t\n\r \\{}[]:<>/&#=\0\x1a\xff\xc3',
  '\xef\xbb\xbf',
  '</r>',
  '<r>',
  '&#0;',
  '\\ud800',
  '__proto__',
];
const PACKINGS = {
  gzip: (_, bytes) => gzipSync(bytes),
  zip: (name, bytes) => zip({ [name]: bytes }),
};

const position = fc.integer({ min: 0, max: 1000 }).map((n) => n / 1000);
const damage = fc.record({
  at: position,
  removed: fc.constantFrom(0, 0, 1, 1, 2, 9, Infinity),
  insert: fc.constantFrom('', ...INSERTS),
  repeats: fc.constantFrom(1, 1, 1, 1, 1, 2, 300, 70_000),
});

function applyDamage(bytes, { at, removed, insert, repeats }) {
  const index = Math.floor(at * bytes.length);
  return Buffer.concat([
    bytes.subarray(0, index),
    Buffer.from(insert.repeat(repeats), 'latin1'),
    bytes.subarray(index + removed),
  ]);
}

let worker;
beforeEach(() => {
  worker ??= new Worker(new URL('./damaged-files-worker.js', import.meta.url), {
    workerData: { folder: testFileFolder() },
    resourceLimits: { maxOldGenerationSizeMb: HEAP_MEGABYTES },
  });
});
afterAll(() => worker?.terminate());

/** Rejects when the reader hangs or runs out of heap. The next test then gets a new thread. */
async function read(file) {
  worker.postMessage(file);
  try {
    const [result] = await once(worker, 'message', { signal: AbortSignal.timeout(HANG_MILLISECONDS) });
    return result;
  } catch (error) {
    await worker.terminate();
    worker = undefined;
    throw error;
  }
}

function expectRecordsOrClearError({ raws, errors, warnings, failure }, name) {
  expect(errors.filter((kind) => kind !== 'InvalidRecordError')).toEqual([]);
  if (failure) {
    expect(failure, failure.stack).toMatchObject({ name: 'FatalError', message: expect.stringContaining(name) });
  } else {
    expect(raws.length + warnings.length).toBeGreaterThan(0);
  }
}

it.each(FILES)('a damaged %s gives its records or a clear error', async (name, text, options) => {
  const damages = fc.array(damage, { minLength: 1, maxLength: 3 });
  const property = fc.asyncProperty(damages, fc.constantFrom(5, 100_000), async (edits, size) => {
    const bytes = edits.reduce(applyDamage, Buffer.from(text));
    const result = await read({ name, bytes, options, batchSize: bytes.length > 2000 ? 100_000 : size });
    expectRecordsOrClearError(result, name);
    const seen = [...result.raws, ...result.columns].join();
    const missing = MARKS.filter((mark) => bytes.includes(mark) && !seen.includes(mark));
    const isExplained = result.failure || /title line|no records|read as utf-(16|32)/.test(result.warnings.join());
    // With recordElement, a record that has lost its start tag is known only by its end tag, which is then the reject.
    const loneEndTagCount = options.recordElement ? result.raws.filter((raw) => raw.startsWith('</r')).length : 0;
    expect(isExplained ? [] : missing.slice(loneEndTagCount), bytes.toString('latin1', 0, 2000)).toEqual([]);
  });
  await fc.assert(property, { numRuns, seed, endOnFailure: true });
});

it('a damaged gzip or zip file gives its records or a clear error', async () => {
  const packing = fc.constantFrom('gzip', 'zip');
  const property = fc.asyncProperty(
    fc.constantFrom(...FILES),
    packing,
    damage,
    async ([name, text, options], kind, edit) => {
      const bytes = applyDamage(await PACKINGS[kind](name, Buffer.from(text)), edit);
      expectRecordsOrClearError(await read({ name: `in.${kind}`, bytes, options, batchSize: 100_000 }), `in.${kind}`);
    },
  );
  await fc.assert(property, { numRuns, seed, endOnFailure: true });
});

it('a small gzip file of millions of empty objects is rejected within the heap', async () => {
  const record = `{"a":[${'{},'.repeat(2_500_000)}{}]}`;
  const bytes = gzipSync(`[${Array(3).fill(record).join()}]`, { level: 1 });
  const { errors, failure } = await read({ name: 'a.json.gz', bytes, options: {}, batchSize: 1000 });
  expect([errors.length, failure]).toEqual([3, undefined]);
});

it('a small XML file of nothing but start tags is given up early', async () => {
  const bytes = Buffer.from(`<l><r/>${'<r>'.repeat(70_000)}</l>`);
  const { errors, failure } = await read({ name: 'a.xml', bytes, options: {}, batchSize: 100_000, restarts: false });
  expect(failure.message).toContain('too many records are never closed');
  expect(errors.length).toBeLessThan(200);
});
