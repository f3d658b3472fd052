import { isAscii } from 'node:buffer';
import { FatalError } from '../../../core/errors.js';
import type { ByteSource } from './byte-source.js';
import { guessCodePage } from './code-pages.js';
import { normalizeEncodingName, utf8Boundary, utf8LengthAt } from './decoder.js';

const HEAD_BYTES = 4096;
const SCAN_BYTES = 256 * 1024;
const SAMPLE_BYTES = 16 * 1024;
/** How much is kept on each side of a byte beyond ASCII, for the word that it is in. */
const CONTEXT_BYTES = 16;

const BYTE_ORDER_MARKS = [
  ['efbbbf', 'utf-8'],
  ['fffe0000', 'utf-32le'],
  ['0000feff', 'utf-32be'],
  ['fffe', 'utf-16le'],
  ['feff', 'utf-16be'],
] as const;

/** The first bytes of files that are not text, with what to call them in the error. */
const BINARY_SIGNATURES = [
  ['504b0304', 'a zip archive or an xlsx workbook'],
  ['d0cf11e0', 'an xls workbook or another Office file'],
  ['255044462d', 'a PDF document'],
  ['89504e47', 'a PNG image'],
  ['ffd8ff', 'a JPEG image'],
  ['fd377a58', 'an xz archive'],
  ['28b52ffd', 'a zstd archive'],
  ['377abcaf', 'a 7z archive'],
  ['1f8b08', 'packed twice with gzip'],
] as const;

const ISO_2022_JP_ESCAPE = '\x1b$B';
/** What accented letters and curly quotes in UTF-8 become when they are decoded as a Western code page. */
const GARBLED_UTF8 = /[a-z]Ã[¡-¼]|â€[™œ“]/;
/** How many characters on each side of a position are quoted in a warning. */
const QUOTED_CHARACTERS = 12;

/** Finds a file's encoding. A byte-order mark decides first, then the encoding that was asked for, then the content. */
export async function detectEncoding(
  source: ByteSource,
  name: string,
  asked: string | undefined,
  warn: (message: string) => void,
): Promise<{ encoding: string; markBytes: number }> {
  const wanted = asked ? normalizeEncodingName(asked) : undefined;
  if (asked && !wanted) {
    throw new FatalError(`encoding "${asked}" is unknown. Use a name like utf-8 or windows-1252.`);
  }
  const head = await source.peek(HEAD_BYTES);
  const hex = head.toString('hex', 0, 8);
  const mark = BYTE_ORDER_MARKS.find(([bytes]) => hex.startsWith(bytes));
  if (mark) {
    const [bytes, encoding] = mark;
    if (!encoding.startsWith(wanted ?? 'utf-8')) {
      warn(`${name}: read as ${encoding}, as its byte-order mark says`);
    }
    return { encoding, markBytes: bytes.length / 2 };
  }
  const kind = BINARY_SIGNATURES.find(([bytes]) => hex.startsWith(bytes))?.[1];
  if (kind) {
    throw new FatalError(`${name} is ${kind}, not text. Save it as a text file, such as CSV.`);
  }
  const wide = wideEncodingOf(head);
  if (wanted === 'utf-16' || wanted === 'utf-32') {
    return { encoding: wanted + (wide?.endsWith('be') ? 'be' : 'le'), markBytes: 0 };
  }
  if (wanted) {
    return { encoding: wanted, markBytes: 0 };
  }
  if (wide) {
    warn(`${name}: read as ${wide}. Set encoding if that is wrong`);
    return { encoding: wide, markBytes: 0 };
  }
  // The bytes of ISO-2022-JP are all ASCII, so it would be mistaken for UTF-8.
  if (head.includes(ISO_2022_JP_ESCAPE)) {
    throw new FatalError(
      `${name} is in the encoding ISO-2022-JP, which cannot be read. Save it as UTF-8 or Shift-JIS.`,
    );
  }
  if (isBinary(head)) {
    throw new FatalError(`${name} holds binary data, not text. If it is text, set encoding.`);
  }
  return { encoding: await detectUtf8OrCodePage(source, name, warn), markBytes: 0 };
}

/**
 * Recognizes UTF-16 and UTF-32 without a byte-order mark. In any script, separators, digits and line ends leave zero
 * bytes on one side of their code units.
 */
function wideEncodingOf(head: Buffer): string | undefined {
  // The zero bytes are counted by their position within each group of four bytes.
  const zeros: [number, number, number, number] = [0, 0, 0, 0];
  for (const [index, byte] of head.entries()) {
    if (byte === 0) {
      zeros[index % 4]! += 1;
    }
  }
  const groups = head.length / 4;
  if (groups < 1) {
    return undefined;
  }
  if (zeros[3] === groups && zeros[2] > groups * 0.9 && zeros[0] < groups / 2) {
    return 'utf-32le';
  }
  if (zeros[0] === groups && zeros[1] > groups * 0.9 && zeros[3] < groups / 2) {
    return 'utf-32be';
  }

  const evenZeros = zeros[0] + zeros[2];
  const oddZeros = zeros[1] + zeros[3];
  const mostZeros = Math.max(evenZeros, oddZeros);
  const isOneSided = mostZeros > Math.min(evenZeros, oddZeros) * 3;
  if (mostZeros < Math.max(2, groups / 10) || !isOneSided) {
    return undefined;
  }
  const encoding = oddZeros > evenZeros ? 'utf-16le' : 'utf-16be';
  // Text in another encoding may hold a few stray zeros, but its line ends then have no zero beside them.
  const lineEnd = encoding === 'utf-16le' ? '\n\0' : '\0\n';
  return mostZeros > groups || head.includes(lineEnd) || !head.includes('\n') ? encoding : undefined;
}

/** Whether the start of a file has more control characters than text would. */
function isBinary(head: Buffer): boolean {
  const controls = head.filter((byte) => byte < 9 || (byte > 13 && byte < 26));
  const distinctControls = new Set(controls);
  // One or two control characters may be a file's separators.
  const hasManyKinds = distinctControls.size > 3;
  const isFullOfZeros = distinctControls.has(0) && controls.length > head.length / 4;
  return controls.length > head.length / 50 && (hasManyKinds || isFullOfZeros);
}

/** Chooses between UTF-8 and the code pages, and warns whenever the choice is a guess. */
async function detectUtf8OrCodePage(
  source: ByteSource,
  name: string,
  warn: (message: string) => void,
): Promise<string> {
  const sample = await sampleBeyondAscii(source);
  const guess = isMostlyUtf8(sample) ? undefined : guessCodePage(sample);
  if (!guess || guess.best.encoding === 'utf-8') {
    if (sample.includes('\ufffd')) {
      warn(`${name}: holds replacement characters, so it was damaged before it came here`);
    }
    return 'utf-8';
  }
  const { best, runnerUp } = guess;
  const readAs = `${name}: read as ${best.encoding}`;
  if (runnerUp) {
    const firstDifference = best.text.split('').findIndex((char, index) => char !== runnerUp.text[index]);
    const words = `${quoteWordAt(best.text, firstDifference)} or ${quoteWordAt(runnerUp.text, firstDifference)}`;
    warn(`${readAs}, but too few bytes tell it from ${runnerUp.encoding} (${words}). Set encoding to be sure`);
  } else {
    warn(`${readAs}. Set encoding if that is wrong`);
  }
  if (GARBLED_UTF8.test(best.text)) {
    warn(`${readAs}, but parts of it look like UTF-8, and come out garbled`);
  }
  return best.encoding;
}

/** Text in a code page is valid UTF-8 here and there by chance, but not most of the time. */
function isMostlyUtf8(sample: Buffer): boolean {
  let validCharacters = 0;
  let invalidBytes = 0;
  for (let index = 0; index < sample.length;) {
    const length = utf8LengthAt(sample, index);
    if (length === 0) {
      invalidBytes++;
    } else if (length > 1) {
      validCharacters++;
    }
    index += length || 1;
  }
  return validCharacters >= invalidBytes * 4;
}

function quoteWordAt(text: string, index: number): string {
  const before = /[^\s,;|"]*$/.exec(text.slice(Math.max(0, index - QUOTED_CHARACTERS), index))![0];
  const after = /^[^\s,;|"]*/.exec(text.slice(index, index + QUOTED_CHARACTERS))![0];
  return JSON.stringify(before + after);
}

/**
 * Collects the stretches that hold bytes beyond ASCII. It may read the whole file, since the first may be in the last
 * row.
 */
async function sampleBeyondAscii(source: ByteSource): Promise<Buffer> {
  const parts: Buffer[] = [];
  for (let size = 0; size < SAMPLE_BYTES;) {
    const block = await source.peek(SCAN_BYTES);
    if (block.length === 0) {
      break;
    }
    const end = block.length < SCAN_BYTES ? block.length : block.lastIndexOf('\n') + 1 || utf8Boundary(block);
    source.skip(end);
    if (isAscii(block)) {
      continue;
    }
    for (let index = 0; index < end && size < SAMPLE_BYTES; index++) {
      if (block[index]! < 0x80) {
        continue;
      }
      const from = Math.max(0, index - CONTEXT_BYTES);
      index = endOfStretch(block, index, Math.min(end, index + SAMPLE_BYTES));
      // The stretch is copied, so that the block can be garbage-collected.
      parts.push(Buffer.concat([block.subarray(from, index), Buffer.from('\n')]));
      size += index - from;
      index--;
    }
  }
  return Buffer.concat(parts);
}

/** The index at which more than `CONTEXT_BYTES` of ASCII have followed one another, or else `limit`. */
function endOfStretch(block: Buffer, start: number, limit: number): number {
  let index = start;
  let asciiRun = 0;
  while (index < limit && asciiRun <= CONTEXT_BYTES) {
    asciiRun = block[index]! < 0x80 ? asciiRun + 1 : 0;
    index++;
  }
  return index;
}
