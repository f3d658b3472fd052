import * as SheetJs from '@e965/xlsx';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { savedWorkbook } from '../readers/other-workbooks.js';
import { row, workbook, zip } from '../readers/workbook.js';
import { startProcess } from '../support/process.js';

/** For a longer search: PROPERTY_RUNS=500 PROPERTY_SEED=2. A file that is not xlsx starts a process, and gets fewer. */
const seed = Number(process.env.PROPERTY_SEED ?? 1);
const runsOf = (format) => Number(process.env.PROPERTY_RUNS ?? (format === 'xlsx' ? 40 : 3));
const TIMEOUT = process.env.PROPERTY_RUNS ? 0 : undefined;
const HANG_SECONDS = 60;

const server = await startProcess({ NODE_OPTIONS: '--max-old-space-size=200', LEASE_SECONDS: '60' });

/** Rejects when the server runs out of heap, and gives a run that has not ended when it hangs. */
const convert = (bytes, to = 'jsonl') =>
  server.launch('convert-file', bytes, { to, skipLimit: 100_000 }, { name: 'damaged', wait: HANG_SECONDS });
const outputOf = async ({ id }) => (await fetch(`${server.url}/executions/${id}/files/output.jsonl`)).text();

const WORDS = ['\xff\xff\xff\x7f', '\0\0\0\0', '99999999', '-1', '<', '"', '</row>', '<row>', '<c>', '<a>', 'XFD', '&'];
const insertions = fc.oneof(
  fc.uint8Array({ maxLength: 4 }).map((bytes) => Buffer.from(bytes).toString('latin1')),
  fc.constantFrom(...WORDS),
);
const edit = fc.record({
  at: fc.noBias(fc.nat(999_999)),
  text: insertions,
  repeats: fc.constantFrom(1, 1, 1, 1, 1, 1, 300, 70_000),
  how: fc.constantFrom('overwrite', 'overwrite', 'overwrite', 'insert', 'insert', 'cut', 'number', 'number'),
});
const damage = fc.array(edit, { minLength: 1, maxLength: 3 });

function applyEdit(file, { at, text, repeats, how }) {
  if (how === 'number') {
    return withOtherNumber(file, at);
  }
  const bytes = Buffer.from(text.repeat(repeats), 'latin1');
  const index = at % (file.length + 1);
  const rest = { overwrite: index + bytes.length, insert: index, cut: file.length }[how];
  return Buffer.concat([file.subarray(0, index), bytes, file.subarray(rest)]);
}

/** Changes a count, an index or a value, and leaves XML well-formed, so that the damage gets past the parser. */
function withOtherNumber(file, at) {
  const text = file.toString('latin1');
  const numbers = [...text.matchAll(/(?<=[">A-Z])\d+(?=["<:])/g)];
  if (numbers.length === 0) return file;
  const { index, 0: number } = numbers[at % numbers.length];
  const other = ['', '0', '-1', '1e999', 'NaN', '1048577', '4294967296'][at % 7];
  return Buffer.from(text.slice(0, index) + other + text.slice(index + number.length), 'latin1');
}

function partsOf(bytes) {
  const { FullPaths, FileIndex } = SheetJs.CFB.read(bytes, { type: 'buffer' });
  const parts = FullPaths.map((path, n) => [path.replace(/^[^/]*\//, ''), Buffer.from(FileIndex[n].content ?? '')]);
  return Object.fromEntries(parts.filter(([name, content]) => /^[\w[]/.test(name) && content.length > 0));
}

const CLEAR_ERROR = { status: 'FAILED', exitDescription: expect.stringMatching(/^damaged\b/) };

it.each(['xlsx', 'xlsb', 'ods'])(
  'a damaged %s file gives the right records, or none and a clear error',
  async (format) => {
    const good = savedWorkbook('orders', format);
    const expected = await outputOf(await convert(good));
    expect(expected).toContain('021341234');
    const property = fc.asyncProperty(damage, async (edits) => {
      const bytes = edits.reduce(applyEdit, good);
      // Without its first bytes, the file is not taken for a workbook.
      fc.pre(good.subarray(0, 4).equals(bytes.subarray(0, 4)));
      const run = await convert(bytes);
      if (run.status === 'COMPLETED') expect(await outputOf(run)).toBe(expected);
      else expect(run).toMatchObject({ ...CLEAR_ERROR, totals: { records: 0 } });
    });
    await fc.assert(property, { seed, numRuns: runsOf(format), endOnFailure: true });
  },
  TIMEOUT,
);

it.each(['xlsx', 'xlsb', 'ods', 'xls'])(
  'damage that no checksum shows in %s gives records or a clear error',
  async (format) => {
    const good = savedWorkbook('orders', format);
    const parts = format === 'xls' ? { workbook: good } : partsOf(good);
    const names = Object.keys(parts).filter((name) => /workbook|sheet2|styles|sharedStrings|content\.xml/.test(name));
    const property = fc.asyncProperty(fc.constantFrom(...names), damage, async (name, edits) => {
      const part = edits.reduce(applyEdit, parts[name]);
      const run = await convert(format === 'xls' ? part : await zip({ ...parts, [name]: part }));
      if (run.status !== 'COMPLETED') expect(run).toMatchObject(CLEAR_ERROR);
      else expect(run.totals.records > 0 || /is empty|no records/.test(run.warnings.join())).toBe(true);
    });
    await fc.assert(property, { seed, numRuns: runsOf(format), endOnFailure: true });
  },
  TIMEOUT,
);

it('a small workbook whose cells all name one long text fails at the limit, within the heap', async () => {
  const cells = `<row>${'<c t="s"><v>0</v></c>'.repeat(25)}</row>`;
  const header = row(...Array.from({ length: 25 }, (_, n) => `h${n}`));
  const bytes = await workbook(
    { A: header + cells.repeat(400) },
    { strings: `<si><t>${'Xy '.repeat(10_000)}</t></si>` },
  );
  expect((await convert(bytes)).exitDescription).toContain('its cells unpack to a size over the limit of 268435456');
});

it('3,000 columns are written to a workbook within the heap', async () => {
  const line = (prefix) => `${Array.from({ length: 3000 }, (_, n) => prefix + n).join()}\n`;
  const run = await convert(line('h') + line('').repeat(300), 'xlsx');
  expect(run).toMatchObject({ status: 'COMPLETED', totals: { written: 300 } });
});
