import { FatalError } from '../../../core/errors.js';
import type { StoredFile } from '../../../core/run.js';
import { openBytes } from './byte-source.js';
import { decoderFor, normalizeEncodingName } from './decoder.js';
import { detectEncoding } from './detect-encoding.js';
import { resolveInput, type InputFile, type InputIdentity } from './input-file.js';
import { TextCursor, type TextPosition } from './text-cursor.js';

/** How a file becomes text. */
export interface TextOptions {
  /** Such as `utf-8`, `windows-1252` or `shift_jis`. Found from the content when absent. */
  readonly encoding?: string;
  /** The most that a gzip file may unpack to. By default 200 times its size, and at least 256 MiB. */
  readonly maxUnpackedBytes?: number;
}

/** What a reader saves for a restart: which file it reads, how that is decoded, and a position in it. */
export type TextCheckpoint = InputIdentity & TextPosition & { readonly encoding: string; readonly markBytes: number };

/** A file whose encoding is known. It holds no file handle: each of its cursors opens one. */
export interface TextFile {
  readonly name: string;
  readonly file: StoredFile;
  readonly encoding: string;
  /** Where the text begins. */
  readonly start: TextPosition;
  /**
   * Opens a cursor, with an empty window, at `position`: by default the saved position, or else the start. Close it.
   */
  cursor(position?: TextPosition): Promise<TextCursor>;
  checkpoint(position: TextPosition): TextCheckpoint;
}

/**
 * Unpacks gzip, finds the encoding and drops a byte-order mark. With `saved`, it detects nothing and refuses any other
 * file than the one that was being read.
 */
export async function openText(
  input: InputFile,
  options: TextOptions,
  saved: TextCheckpoint | undefined,
  warn: (message: string) => void,
): Promise<TextFile> {
  const file = await resolveInput(input, saved);
  const bytesFrom = (offset: number) => openBytes(file, offset, options.maxUnpackedBytes);
  const { encoding, markBytes } = saved ?? (await detectFromStart());
  // A byte-order mark overrules the option, so the option may change freely for a file that has one.
  if (saved && options.encoding && markBytes === 0 && !isSameEncoding(encoding, options.encoding)) {
    throw new FatalError(`${file.name} was read in part as ${encoding}. To read it in another encoding, launch anew.`);
  }
  const { name, size, sha256 } = file;
  const start = { offset: markBytes, skip: 0, line: 1 };
  return {
    name,
    file,
    encoding,
    start,
    cursor: async (position = saved ?? start) =>
      new TextCursor(await bytesFrom(position.offset), decoderFor(encoding), position),
    checkpoint: ({ offset, skip, line }) => ({ size, sha256, encoding, markBytes, offset, skip, line }),
  };

  async function detectFromStart() {
    const source = await bytesFrom(0);
    try {
      return await detectEncoding(source, file.name, options.encoding, warn);
    } finally {
      await source.close();
    }
  }
}

/** A requested encoding may leave out the byte order: `utf-16` matches `utf-16le`. */
function isSameEncoding(actual: string, requested: string): boolean {
  const name = normalizeEncodingName(requested);
  return name !== undefined && actual.startsWith(name);
}
