import { randomUUID } from 'node:crypto';
import { createReadStream, createWriteStream } from 'node:fs';
import { mkdir, rm } from 'node:fs/promises';
import { dirname, join, posix } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { crc32 } from 'node:zlib';
import type yauzl from 'yauzl';
import { FatalError, messageOf } from '../../../core/errors.js';
import { isInstanceOf } from '../../../core/realms.js';
import type { StepRun, StoredFile } from '../../../core/run.js';
import { listNames, quoteForMessage } from '../../../schema/records/column-names.js';
import { unpackedLimitError } from '../text/byte-source.js';

const ZIP_SIGNATURE = /^504b(0304|0506)/;
const MAX_ENTRIES = 20_000;
/** A zip file with one of these entries is itself a workbook or another office document. */
const DOCUMENT_PART = /^(_rels\/\.rels|\[content_types\]\.xml|content\.xml)$/i;
/** Folders, and what macOS and Windows add to a zip file unasked. */
const SYSTEM_ENTRY = /\/$|(^|\/)(__MACOSX\/|\._[^/]*$|\.DS_Store$|Thumbs\.db$|desktop\.ini$)/i;
/** Files that often come with a table, and are none. */
const COMPANION = /(^|\/)(read_?me|licen[cs]e)(\.txt)?$|\.(md|pdf|html?|docx?|rtf|png|jpe?g|gif|xsd|dtd)$/i;

/** A table that has been copied out of a zip file. */
export interface UnzippedTable {
  /** It has the hash of the zip file, which identifies it as well as its own would. */
  readonly file: StoredFile;
  remove(): Promise<void>;
}

/**
 * Copies the only table in a zip file to the run's work directory, because workbooks and restarts need to seek.
 * Returns undefined for a file that is no zip file, or is a workbook. What a crash leaves goes with that directory.
 */
export async function unzipTable(file: StoredFile, maxBytes: number, run: StepRun): Promise<UnzippedTable | undefined> {
  const zip = await openZip(file);
  if (!zip) {
    return undefined;
  }
  // Each opening has a copy of its own, so that a stalled worker cannot remove that of its successor.
  const path = join(run.output.workDirectory, `unzipped-${randomUUID()}`);
  const remove = () => rm(path, { force: true });
  try {
    const entries = await listEntries(zip, file.name);
    if (entries.some(({ fileName }) => DOCUMENT_PART.test(fileName))) {
      return undefined;
    }
    const entry = chooseTable(entries, file.name, (message) => run.warn(message));
    // The size that an entry states can be trusted, because unpacking fails as soon as it proves larger.
    if (entry.uncompressedSize > maxBytes) {
      throw unpackedLimitError(file.name, maxBytes);
    }
    await mkdir(dirname(path), { recursive: true });
    await pipeline(checkedBytesOf(zip, entry), createWriteStream(path), { signal: run.signal });
    const name = `${file.name}/${printableNameOf(entry)}`;
    return { file: { name, path, size: entry.uncompressedSize, sha256: file.sha256 }, remove };
  } catch (error) {
    await remove();
    run.signal.throwIfAborted();
    throw damagedZipError(file.name, error);
  } finally {
    zip.close();
  }
}

async function openZip({ name, path }: StoredFile): Promise<yauzl.ZipFile | undefined> {
  // A file that cannot be read is left to the reader of its format, which says why.
  const start = await buffer(createReadStream(path, { end: 3 })).catch(() => undefined);
  if (!start || !ZIP_SIGNATURE.test(start.toString('hex'))) {
    return undefined;
  }
  const { openPromise } = (await import('yauzl')).default;
  try {
    return await openPromise(path, { autoClose: false });
  } catch (error) {
    if (/\.zip$/i.test(name)) {
      throw damagedZipError(name, error);
    }
    // Under any other name it is more likely a damaged workbook.
    return undefined;
  }
}

async function listEntries(zip: yauzl.ZipFile, name: string): Promise<yauzl.Entry[]> {
  if (zip.entryCount > MAX_ENTRIES) {
    throw new FatalError(`${name} is a zip file of ${zip.entryCount} parts, over the limit of ${MAX_ENTRIES}.`);
  }
  const entries: yauzl.Entry[] = [];
  for await (const entry of zip.eachEntry()) {
    entries.push(entry);
  }
  return entries;
}

function chooseTable(entries: readonly yauzl.Entry[], name: string, warn: (message: string) => void): yauzl.Entry {
  const list = (some: readonly yauzl.Entry[]) => listNames(some.map(({ fileName }) => fileName));
  const files = entries.filter(({ fileName }) => !SYSTEM_ENTRY.test(fileName));
  const tables = files.filter(({ fileName }) => !COMPANION.test(fileName));
  const [table] = tables;
  if (!table) {
    throw new FatalError(`${name} is a zip archive without a table${files.length > 0 ? `: ${list(files)}` : ''}.`);
  }
  if (tables.length > 1) {
    throw new FatalError(`${name} is a zip archive of ${tables.length} tables: ${list(tables)}. Send one at a time.`);
  }
  const quotedName = quoteForMessage(table.fileName);
  if (!table.canDecodeFileData()) {
    const problem = table.isEncrypted() ? 'has a password' : 'is packed by another method than deflate';
    throw new FatalError(`${name}: ${quotedName} ${problem}. Unpack it and send that file.`);
  }
  if (files.length > 1) {
    warn(`${name}: read ${quotedName}, not ${list(files.filter((other) => other !== table))}`);
  }
  return table;
}

async function* checkedBytesOf(zip: yauzl.ZipFile, entry: yauzl.Entry): AsyncGenerator<Buffer, void> {
  let checksum = 0;
  for await (const bytes of (await zip.openReadStreamPromise(entry)) as AsyncIterable<Buffer>) {
    checksum = crc32(bytes, checksum);
    yield bytes;
  }
  if (checksum !== entry.crc32) {
    throw new Error('the checksum is wrong');
  }
}

/** The end of an entry's name, without its folders and control characters, as it is stored with each reject. */
function printableNameOf({ fileName }: yauzl.Entry): string {
  return [...posix.basename(fileName).replace(/\p{Cc}/gu, ' ')].slice(-100).join('');
}

/** System errors, such as a full disk, and `FatalError`s are returned as they are. */
function damagedZipError(name: string, error: unknown): Error {
  if (error instanceof FatalError || (isInstanceOf(error, Error) && 'syscall' in error)) {
    return error;
  }
  return new FatalError(`${name} is a damaged or incomplete zip file (${messageOf(error)}).`, { cause: error });
}
