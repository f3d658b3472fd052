import { cpSync, existsSync, readdirSync, readFileSync, rmSync, truncateSync, writeFileSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { FatalError } from '../../src/index.js';
import { csvWriter, lineWriter } from '../../src/files.js';
import { safeFileName } from '../../src/storage/file-names.js';
import { standaloneRun } from '../../src/testing/standalone-run.js';
import { listed, newRun, temporaryFolder, writeAll, writeChunk } from './driver.js';

async function begun(run, items, writer = lineWriter(), from = undefined) {
  onTestFinished(() => writer.close());
  await writer.open(from, run);
  return { writer, state: await writeChunk(writer, items) };
}

describe('names made from data', () => {
  it.each([
    ['../../etc/x.csv', '_.._.._etc_x.csv'],
    ['..', '_._'],
    ['', '_'],
    ['C:\\a\0\n.csv', 'C__a__.csv'],
    ['nul.csv', '_nul.csv'],
    [`${'é'.repeat(300)}.csv`, `${'é'.repeat(98)}.csv`],
  ])('%j', (text, name) => expect(safeFileName(text)).toBe(name));

  it('are always one short visible name', () => {
    const text = fc.string({ unit: fc.oneof(fc.constantFrom(...'./\\ \0'), fc.string({ unit: 'binary' })) });
    const property = fc.property(text, (each) => {
      const name = safeFileName(each);
      expect(dirname(join('/out', name))).toBe('/out');
      expect(name).toMatch(/^[^.\0]/);
      expect(Buffer.byteLength(name)).toBeLessThanOrEqual(200);
    });
    fc.assert(property, { seed: 4, numRuns: 500 });
  });

  it('do not collide, whatever the file system takes for equal', async () => {
    const run = newRun();
    const names = ['a_b', 'a/b', 'A_B', 'a_b (2)', 'e\u0301', '\u00e9'];
    expect(await writeAll(lineWriter({ name: (item) => item }), names, { run })).toEqual({
      a_b: 'a_b\n',
      'a_b (2)': 'a/b\n',
      'A_B (3)': 'A_B\n',
      'a_b (2) (2)': 'a_b (2)\n',
      é: 'e\u0301\n',
      'é (2)': '\u00e9\n',
    });
    expect(run.warnings).toEqual([
      'a_b: the name was taken, so this file is a_b (2), and 3 more were numbered likewise',
    ]);
  });

  it('do not collide between partitions that finish at once', async () => {
    const run = newRun();
    const keys = ['a1', 'b2', 'c3', 'd4'];
    await Promise.all(
      keys.map((streamKey) => writeAll(lineWriter(), [streamKey], { run: run.restart({ streamKey }) })),
    );
    expect(Object.values(await listed(run)).sort()).toEqual(keys.map((key) => `${key}\n`));
  });
});

describe('many files', () => {
  it('keep the checkpoint small, and their counts across a restart', async () => {
    const run = newRun();
    const keys = Array.from({ length: 1000 }, (_, index) => `key-${index}`);
    const options = { name: (key) => key, footer: ({ count }) => `${count}` };
    const { state } = await begun(run, keys, lineWriter(options));
    expect(JSON.stringify(state).length).toBeLessThan(200);
    expect(await writeAll(lineWriter(options), keys, { run, state })).toEqual(
      Object.fromEntries(keys.map((key) => [key, `${key}\n${key}\n2\n`])),
    );
  });

  it('have a stated cap', async () => {
    await expect(writeAll(lineWriter({ name: String, maxFiles: 2 }), [1, 2, 3])).rejects.toThrow('raise maxFiles');
  });

  it('never pass maxBytes, headings included', async () => {
    const items = ['1', '22', '333', '4'].map((a) => ({ a }));
    const writer = csvWriter({ maxBytes: 7, partName: (_, part) => `p${part}` });
    expect(await writeAll(writer, items)).toEqual({ p1: 'a\n1\n22\n', p2: 'a\n333\n', p3: 'a\n4\n' });
    await expect(writeAll(writer, [{ a: '55555' }])).rejects.toThrow('takes 6 bytes');
  });

  it('are whole when there is more than is held in memory', async () => {
    const items = Array.from({ length: 20 }, (_, index) => String(index % 10).repeat(1 << 20));
    const files = await writeAll(lineWriter({ name: (item) => `${item[0] % 2}`, footer: 'end' }), items);
    expect(files[1] === `${items.filter((item) => item[0] % 2).join('\n')}\nend\n`).toBe(true);
  });
});

describe('a restart', () => {
  it('shows nothing before the end, and works after the data folder has moved', async () => {
    const [before, after] = [temporaryFolder(), temporaryFolder()];
    const run = standaloneRun(before);
    const { state } = await begun(run, ['a']);
    expect(existsSync(run.output.directory)).toBe(false);
    cpSync(before, after, { recursive: true });
    rmSync(before, { recursive: true });
    expect(await writeAll(lineWriter(), ['b'], { run: standaloneRun(after), state })).toEqual({
      'output.txt': 'a\nb\n',
    });
  });

  it.each([
    ['missing', (path) => rmSync(path)],
    ['cut short', (path) => truncateSync(path, 30)],
    ['damaged', (path) => writeFileSync(path, readFileSync(path).fill('x', readFileSync(path).length - 1))],
  ])('fails when the work file is %s', async (how, damage) => {
    const run = newRun();
    const { state } = await begun(run, ['a']);
    damage(join(run.output.workDirectory, run.streamKey, state.end.segment));
    await expect(writeAll(lineWriter(), [], { run, state })).rejects.toThrow(how);
  });

  it('refuses other settings or columns in the middle of a file', async () => {
    const run = newRun();
    const { state } = await begun(run, [{ a: 1 }], csvWriter({ columns: ['a'] }));
    const resume = (options) => writeAll(csvWriter(options), [{ a: 2 }], { run, state });
    await expect(resume({ columns: ['a'], delimiter: ';' })).rejects.toThrow('has changed');
    await expect(resume({ columns: ['b'] })).rejects.toThrow('begun with the columns ["a"]');
  });

  it('leaves no trace of a rejected item', async () => {
    const run = newRun();
    const { writer } = await begun(run, [{ a: 'x' }], csvWriter({ name: ({ a }) => a, encoding: 'ascii' }));
    await expect(writeChunk(writer, [{ a: 'y', b: 'é' }])).rejects.toThrow('cannot be written');
    await writeChunk(writer, [{ a: 'x' }]);
    await writer.finish();
    run.commit();
    expect(await listed(run)).toEqual({ x: 'a\nx\nx\n' });
  });

  it('goes on after a full disk, which is no error about a record', async () => {
    const run = newRun();
    const { writer, state } = await begun(run, ['a']);
    const handle = await open(import.meta.filename);
    await handle.close();
    const handles = Object.getPrototypeOf(handle);
    vi.spyOn(handles, 'writev').mockImplementationOnce(function ([first]) {
      return this.write(first.subarray(0, 9));
    });
    const full = Object.assign(new Error('no space left on device'), { code: 'ENOSPC', syscall: 'write' });
    vi.spyOn(handles, 'appendFile').mockRejectedValueOnce(full);
    onTestFinished(() => vi.restoreAllMocks());
    const error = await writeChunk(writer, ['b']).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(FatalError);
    expect(error.message).toContain('Cannot write output.txt: the disk is full');
    expect(await writeAll(lineWriter(), ['b'], { run, state })).toEqual({ 'output.txt': 'a\nb\n' });
  });
});

describe('a former owner', () => {
  it.each([
    ['the same items', []],
    ['more items', ['b']],
  ])('frozen inside finish cannot replace the file of a successor with %s', async (_, more) => {
    const run = newRun();
    let [wake, frozen] = [undefined, undefined];
    const isFrozen = new Promise((resolve) => (frozen = resolve));
    const footer = () => (frozen(), new Promise((resolve) => (wake = resolve)));
    const { writer, state } = await begun(run.restart(), ['a'], lineWriter({ footer }));
    const finishing = writer.finish().catch(() => {});
    await isFrozen;
    const files = await writeAll(lineWriter({ footer: 'new' }), more, { run, state });
    wake('old');
    await finishing;
    expect(files).toEqual({ 'output.txt': ['a', ...more, 'new', ''].join('\n') });
    expect(await listed(run)).toEqual(files);
    expect(readdirSync(run.output.directory)).toEqual(['output.txt']);
  });

  it('that finished early has its file replaced by one with all the items', async () => {
    const run = newRun();
    const { writer, state } = await begun(run.restart(), ['a']);
    await writer.finish();
    expect(await writeAll(lineWriter(), ['b'], { run, state })).toEqual({ 'output.txt': 'a\nb\n' });
    await expect(writer.finish()).rejects.toThrow('taken this step over');
    expect(await listed(run)).toEqual({ 'output.txt': 'a\nb\n' });
  });

  it('that starts afresh after the work folder is gone leaves the finished file alone', async () => {
    const run = newRun();
    await writeAll(lineWriter(), ['a'], { run });
    rmSync(run.output.workDirectory, { recursive: true });
    const { writer } = await begun(run.restart(), []);
    await writer.finish();
    expect(await listed(run)).toEqual({ 'output.txt': 'a\n' });
  });
});
