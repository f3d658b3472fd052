import { isAscii } from 'node:buffer';
import { FatalError } from '../../../core/errors.js';
import type { ByteSource } from './byte-source.js';
import { guessCodePage } from './code-pages.js';
import { encodingNamed, utf8Boundary, utf8LengthAt } from './decoder.js';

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

const SIGNATURES = [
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

/** A byte-order mark decides first, then the encoding that was asked for, then the content. */
export async function detectEncoding(
  source: ByteSource,
  name: string,
  asked: string | undefined,
  warn: (message: string) => void,
): Promise<{ encoding: string; markBytes: number }> {
  const wanted = asked ? encodingNamed(asked) : undefined;
  if (asked && !wanted) throw new FatalError(`encoding "${asked}" is unknown. Use a name like utf-8 or windows-1252.`);
  const head = await source.peek(HEAD_BYTES);
  const hex = head.toString('hex', 0, 8);
  const mark = BYTE_ORDER_MARKS.find(([bytes]) => hex.startsWith(bytes));
  if (mark) {
    const [bytes, encoding] = mark;
    if (!encoding.startsWith(wanted ?? 'utf-8')) warn(`${name}: read as ${encoding}, as its byte-order mark says`);
    return { encoding, markBytes: bytes.length / 2 };
  }
  const kind = SIGNATURES.find(([bytes]) => hex.startsWith(bytes))?.[1];
  if (kind) throw new FatalError(`${name} is ${kind}, not text. Save it as a text file, such as CSV.`);
  const wide = wideEncodingOf(head);
  if (wanted === 'utf-16' || wanted === 'utf-32') {
    return { encoding: wanted + (wide?.endsWith('be') ? 'be' : 'le'), markBytes: 0 };
  }
  if (wanted) return { encoding: wanted, markBytes: 0 };
  // Its bytes are all ASCII, so it would pass for UTF-8.
  if (!wide && head.includes('\x1b$B')) {
    throw new FatalError(
      `${name} is in the encoding ISO-2022-JP, which cannot be read. Save it as UTF-8 or Shift-JIS.`,
    );
  }
  if (wide) warn(`${name}: read as ${wide}. Set encoding if that is wrong`);
  else if (isBinary(head)) throw new FatalError(`${name} holds binary data, not text. If it is text, set encoding.`);
  return { encoding: wide ?? (await narrowEncodingOf(source, name, warn)), markBytes: 0 };
}

/** In any script, separators, digits and line ends leave zero bytes on one side of their code units. */
function wideEncodingOf(head: Buffer): string | undefined {
  const zeros: [number, number, number, number] = [0, 0, 0, 0];
  head.forEach((byte, index) => byte === 0 && zeros[index % 4]!++);
  const quads = head.length / 4;
  if (quads < 1) return undefined;
  if (zeros[3] === quads && zeros[2] > quads * 0.9 && zeros[0] < quads / 2) return 'utf-32le';
  if (zeros[0] === quads && zeros[1] > quads * 0.9 && zeros[3] < quads / 2) return 'utf-32be';
  const [even, odd] = [zeros[0] + zeros[2], zeros[1] + zeros[3]];
  if (Math.max(even, odd) < Math.max(2, quads / 10)) return undefined;
  const encoding = odd > even * 3 ? 'utf-16le' : even > odd * 3 ? 'utf-16be' : undefined;
  // A few stray zeros in narrow text leave its line ends without a zero beside them.
  const lineEnd = encoding === 'utf-16le' ? '\n\0' : '\0\n';
  return Math.max(even, odd) > quads || head.includes(lineEnd) || !head.includes('\n') ? encoding : undefined;
}

function isBinary(head: Buffer): boolean {
  const controls = head.filter((byte) => byte < 9 || (byte > 13 && byte < 26));
  const kinds = new Set(controls);
  // One or two control characters may be a file's separators.
  return controls.length > head.length / 50 && (kinds.size > 3 || (kinds.has(0) && controls.length > head.length / 4));
}

async function narrowEncodingOf(source: ByteSource, name: string, warn: (message: string) => void): Promise<string> {
  const sample = await sampleBeyondAscii(source);
  let [valid, invalid] = [0, 0];
  for (let index = 0; index < sample.length;) {
    const length = utf8LengthAt(sample, index);
    if (length === 0) invalid++;
    else if (length > 1) valid++;
    index += length || 1;
  }
  // Text in a code page is valid UTF-8 here and there by chance, but not most of the time.
  const { best, rival } = valid >= invalid * 4 ? {} : guessCodePage(sample);
  if (!best || best.encoding === 'utf-8') {
    if (sample.includes('\ufffd')) warn(`${name}: holds replacement characters, so it was damaged before it came here`);
    return 'utf-8';
  }
  const read = `${name}: read as ${best.encoding}`;
  if (rival) {
    const at = best.text.split('').findIndex((char, index) => char !== rival.text[index]);
    const words = `${wordAt(best.text, at)} or ${wordAt(rival.text, at)}`;
    warn(`${read}, but too few bytes tell it from ${rival.encoding} (${words}). Set encoding to be sure`);
  } else warn(`${read}. Set encoding if that is wrong`);
  if (/[a-z]Ã[¡-¼]|â€[™œ“]/.test(best.text)) warn(`${read}, but parts of it look like UTF-8, and come out garbled`);
  return best.encoding;
}

function wordAt(text: string, at: number): string {
  const before = /[^\s,;|"]*$/.exec(text.slice(Math.max(0, at - 12), at))![0];
  return JSON.stringify(before + /^[^\s,;|"]*/.exec(text.slice(at, at + 12))![0]);
}

/** The stretches that hold bytes beyond ASCII, from as far into the file as it takes: the first may be in its last row. */
async function sampleBeyondAscii(source: ByteSource): Promise<Buffer> {
  const parts: Buffer[] = [];
  for (let size = 0; size < SAMPLE_BYTES;) {
    const block = await source.peek(SCAN_BYTES);
    if (block.length === 0) break;
    const end = block.length < SCAN_BYTES ? block.length : block.lastIndexOf('\n') + 1 || utf8Boundary(block);
    source.skip(end);
    if (isAscii(block)) continue;
    for (let index = 0; index < end && size < SAMPLE_BYTES; index++) {
      if (block[index]! < 0x80) continue;
      const from = Math.max(0, index - CONTEXT_BYTES);
      index = endOfStretch(block, index, Math.min(end, index + SAMPLE_BYTES));
      // A copy, so that the block can go.
      parts.push(Buffer.concat([block.subarray(from, index), Buffer.from('\n')]));
      size += index - from;
      index--;
    }
  }
  return Buffer.concat(parts);
}

function endOfStretch(block: Buffer, index: number, limit: number): number {
  for (let plain = 0; index < limit && plain <= CONTEXT_BYTES; index++) plain = block[index]! < 0x80 ? plain + 1 : 0;
  return index;
}
