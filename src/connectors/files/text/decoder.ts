import { isAscii, isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';
import { hasBadBytes, markByte, UNKNOWN_BYTE } from './bad-bytes.js';

export interface Decoded {
  readonly text: string;
  /** How many of the bytes it stands for. The rest begin a character that the next block ends. */
  readonly bytes: number;
  readonly damaged: boolean;
}

/** Keeps no state between blocks, so that decoding can begin at any block. */
export type Decoder = (bytes: Buffer, isLast: boolean) => Decoded;

/** Known to iconv-lite, but no character sets, or ones that cannot be entered in the middle. */
const UNFIT = /^(base64|hex|binary|utf7.*|unicode11utf7|cesu8|\d{0,2})$/;

const LF = 10;

const ALIASES = new Map([
  ['utf8', 'utf-8'],
  ['utf8sig', 'utf-8'],
  ['utf8bom', 'utf-8'],
  ['unicode11utf8', 'utf-8'],
  ['utf16', 'utf-16'],
  ['ucs2', 'utf-16'],
  ['utf16le', 'utf-16le'],
  ['utf16be', 'utf-16be'],
  ['utf32', 'utf-32'],
  ['ucs4', 'utf-32'],
  ['utf32le', 'utf-32le'],
  ['ucs4le', 'utf-32le'],
  ['utf32be', 'utf-32be'],
  ['ucs4be', 'utf-32be'],
]);

/** The name that `decoderFor` takes, or undefined for an encoding that cannot be read. */
export function encodingNamed(name: string): string | undefined {
  const key = name.toLowerCase().replace(/[^a-z0-9]/g, '');
  const given = name.trim().toLowerCase();
  return ALIASES.get(key) ?? (!UNFIT.test(key) && iconv.encodingExists(given) ? given : undefined);
}

export function decoderFor(encoding: string): Decoder {
  if (encoding === 'utf-8') return decodeUtf8;
  if (encoding.startsWith('utf-16')) return (bytes, isLast) => decodeUtf16(bytes, isLast, encoding === 'utf-16be');
  return (bytes, isLast) => decodeWithIconv(bytes, isLast, encoding);
}

/** The length of the valid UTF-8 character at `index`, or 0. */
export function utf8LengthAt(bytes: Buffer, index: number): number {
  const lead = bytes[index]!;
  if (lead < 0x80) return 1;
  if (lead < 0xc2 || ((bytes[index + 1] ?? 0) & 0xc0) !== 0x80) return 0;
  const length = lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
  return isUtf8(bytes.subarray(index, index + length)) ? length : 0;
}

/** Where to cut a block so that no UTF-8 character is split. */
export function utf8Boundary(bytes: Buffer): number {
  for (let index = bytes.length - 1; index >= Math.max(0, bytes.length - 3); index--) {
    if (bytes[index]! >= 0xc0) return index;
  }
  return bytes.length;
}

function decodeUtf8(block: Buffer, isLast: boolean): Decoded {
  // Where a block ends with a line, no rest is left over to be joined to the next, which would copy that.
  const afterLine = block.lastIndexOf(LF) + 1;
  const bytes = isLast ? block : block.subarray(0, afterLine > block.length / 2 ? afterLine : utf8Boundary(block));
  if (isAscii(bytes)) return { text: bytes.toString('latin1'), bytes: bytes.length, damaged: false };
  if (isUtf8(bytes)) return { text: bytes.toString('utf8'), bytes: bytes.length, damaged: false };
  let text = '';
  let from = 0;
  for (let index = 0; index < bytes.length;) {
    const length = utf8LengthAt(bytes, index);
    if (length === 0) {
      text += bytes.toString('utf8', from, index) + markByte(bytes[index]!);
      from = index + 1;
    }
    index += length || 1;
  }
  return { text: text + bytes.toString('utf8', from), bytes: bytes.length, damaged: true };
}

function decodeUtf16(block: Buffer, isLast: boolean, bigEndian: boolean): Decoded {
  const units = block.subarray(0, block.length & ~1);
  let text = (bigEndian ? Buffer.from(units).swap16() : units).toString('utf16le');
  if (!isLast && (text.charCodeAt(text.length - 1) & 0xfc00) === 0xd800) text = text.slice(0, -1);
  const bytes = isLast ? block.length : text.length * 2;
  const damaged = bytes % 2 === 1 || hasBadBytes(text);
  if (damaged) text = text.replace(/\p{Surrogate}/gu, UNKNOWN_BYTE) + (bytes % 2 ? markByte(block.at(-1)!) : '');
  return { text, bytes, damaged };
}

/** A split character decodes as bad, so a block is cut up to three bytes short, where it ends in a good one. */
function decodeWithIconv(block: Buffer, isLast: boolean, encoding: string): Decoded {
  const decode = (length: number) => iconv.decode(block.subarray(0, length), encoding, { stripBOM: false });
  let bytes = block.length;
  let text = decode(bytes);
  for (let cut = 1; !isLast && cut <= 3 && /\ufffd\d?\ufffd?$/.test(text.slice(-3)); cut++) {
    text = decode((bytes = block.length - cut));
  }
  const damaged = text.includes('\ufffd');
  return { text: damaged ? text.replaceAll('\ufffd', UNKNOWN_BYTE) : text, bytes, damaged };
}
