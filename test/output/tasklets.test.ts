import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { archiveFiles, deleteFiles, lineWriter, moveFiles } from '../../src/files.js';
import { listed, newRun, temporaryFolder, unzip, writeAll } from './driver.js';

async function runWithOutput() {
  const run = newRun();
  await writeAll(lineWriter({ name: (item) => item }), ['a.csv', 'b.csv', 'c.log'], { run });
  return run.restart({ streamKey: 'ff' });
}

/** Runs a tasklet, loses its commit, and runs it again. */
async function twice(tasklet, run, between = () => {}) {
  await tasklet(run.restart());
  between();
  await tasklet(run);
  run.commit();
}

function folderOf(files) {
  const folder = temporaryFolder();
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  return folder;
}

const contents = (folder) =>
  Object.fromEntries(readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), 'utf8')]));

describe('moveFiles', () => {
  it('moves output files and takes them off the list', async () => {
    const [run, to] = [await runWithOutput(), join(temporaryFolder(), 'sent')];
    await twice(moveFiles({ to, match: /\.csv$/g }), run);
    expect(contents(to)).toEqual({ 'a.csv': 'a.csv\n', 'b.csv': 'b.csv\n' });
    expect(await listed(run)).toEqual(contents(run.output.directory));
    expect(await listed(run)).toEqual({ 'c.log': 'c.log\n' });
  });

  it('replaces another file only when told to', async () => {
    const [from, to] = [folderOf({ a: 'new' }), folderOf({ a: 'old' })];
    await expect(moveFiles({ from, to })(newRun())).rejects.toThrow('is another file');
    expect([contents(from), contents(to)]).toEqual([{ a: 'new' }, { a: 'old' }]);
    await twice(moveFiles({ from, to, overwrite: true }), newRun());
    expect([contents(from), contents(to)]).toEqual([{}, { a: 'new' }]);
  });

  it('completes a move that was cut short', async () => {
    const [from, to] = [folderOf({ a: 'same' }), folderOf({ a: 'same' })];
    await moveFiles({ from, to })(newRun());
    expect([contents(from), contents(to)]).toEqual([{}, { a: 'same' }]);
  });

  it('does not lose a file by moving it onto itself', async () => {
    const from = folderOf({ a: '1' });
    await expect(moveFiles({ from, to: `${from}/.` })(newRun())).rejects.toThrow('in that folder already');
    expect(contents(from)).toEqual({ a: '1' });
  });
});

describe('archiveFiles', () => {
  it('replaces output files by their archive', async () => {
    const run = await runWithOutput();
    await twice(archiveFiles({ name: 'all.zip', match: (name) => name !== 'c.log', deleteOriginals: true }), run);
    const files = await listed(run, null);
    expect(Object.keys(files)).toEqual(['all.zip', 'c.log']);
    expect(readdirSync(run.output.directory)).toEqual(['all.zip', 'c.log']);
    expect(await unzip(files['all.zip'])).toEqual({ 'a.csv': 'a.csv\n', 'b.csv': 'b.csv\n' });
  });

  it('deletes nothing that is not in the archive', async () => {
    const [run, from] = [newRun(), folderOf({ a: '1', b: '2' })];
    const arrive = () => ['a', 'c'].forEach((name) => writeFileSync(join(from, name), '3'));
    await twice(archiveFiles({ from, deleteOriginals: true }), run, arrive);
    expect(await unzip((await listed(run, null))['archive.zip'])).toEqual({ a: '1', b: '2' });
    expect(contents(from)).toEqual({ a: '3', c: '3' });
  });
});

describe('deleteFiles', () => {
  it('deletes output files and takes them off the list', async () => {
    const run = await runWithOutput();
    await twice(deleteFiles({ match: /csv/ }), run);
    expect(await listed(run)).toEqual({ 'c.log': 'c.log\n' });
    expect(readdirSync(run.output.directory)).toEqual(['c.log']);
  });

  it('leaves subfolders and hidden files', async () => {
    const from = folderOf({ a: '1', '.keep': '' });
    mkdirSync(join(from, 'sub'));
    await twice(deleteFiles({ from }), newRun());
    expect(readdirSync(from)).toEqual(['.keep', 'sub']);
  });

  it('refuses a folder that is unset or missing', async () => {
    const run = await runWithOutput();
    await expect(deleteFiles({ from: undefined })(run)).rejects.toThrow('`from` is empty');
    await expect(deleteFiles({ from: join(temporaryFolder(), 'no') })(run)).rejects.toThrow('does not exist');
  });
});
