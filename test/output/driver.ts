import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import yauzl from 'yauzl';
import { standaloneRun, UndoLog } from '../../src/testing/standalone-run.js';

export function temporaryFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'chunkwise-output-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

export const newRun = () => standaloneRun(temporaryFolder());

/** One chunk, up to its commit. Returns the checkpoint. */
export async function writeChunk(writer, items) {
  const transaction = new UndoLog();
  await transaction.savepoint(() => writer.write(items, { transaction }));
  await writer.flush();
  return JSON.parse(JSON.stringify(writer.checkpoint()));
}

/** The listed files by name, as text unless `encoding` is null. */
export async function listed(run, encoding = 'utf8') {
  const files = {};
  for await (const { name, path } of run.output.list()) files[name] = readFileSync(path, encoding);
  return files;
}

export async function writeAll(writer, items, { run = newRun(), state = undefined, encoding = 'utf8' } = {}) {
  try {
    await writer.open(state, run);
    if (items.length > 0) await writeChunk(writer, items);
    await writer.finish();
  } finally {
    await writer.close();
  }
  run.commit();
  return listed(run, encoding);
}

/** The content of the writer's only file. */
export const written = async (writer, items, encoding = 'utf8') =>
  Object.values(await writeAll(writer, items, { encoding }))[0];

export function unzip(bytes) {
  return new Promise((resolve, reject) =>
    yauzl.fromBuffer(bytes, (error, zip) => {
      if (error) return reject(error);
      const entries = [];
      zip.on('error', reject).on('entry', (entry) => {
        const stream = new Promise((give) => zip.openReadStream(entry, (_, each) => give(each)));
        entries.push(stream.then(async (each) => [entry.fileName, Buffer.concat(await each.toArray()).toString()]));
      });
      zip.on('end', () => resolve(Promise.all(entries).then(Object.fromEntries)));
    }),
  );
}
