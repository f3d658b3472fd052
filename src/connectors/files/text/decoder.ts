import { isAscii, isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';
import { hasBadBytes, markByte, UNKNOWN_BYTE } from './bad-bytes.js';

/** The text of one block of bytes. */
export interface Decoded {
  readonly text: string;
  /** How many bytes were decoded. The caller passes the rest again, at the start of the next block. */
  readonly bytes: number;
  /** Whether the text holds marks for bad bytes. */
  readonly damaged: boolean;
}

/** Decodes one block. A decoder keeps no state between blocks, so that decoding can begin at any block. */
export type Decoder = (bytes: Buffer, isLast: boolean) => Decoded;

/** Names that iconv-lite knows, but that are not character sets, or cannot be decoded from the middle of a file. */
const UNSUPPORTED_ENCODINGS = /^(base64|hex|binary|utf7.*|unicode11utf7|cesu8|\d{0,2})$/;

const LF = 10;
/** The most bytes of one character that can lie before the end of a block that splits it. */
const MAX_SPLIT_BYTES = 3;
/** What iconv-lite makes of a split character at the end of a block. GB18030 has a digit as its second byte. */
const ENDS_IN_BAD_CHARACTER = /\ufffd\d?\ufffd?$/;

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
export function normalizeEncodingName(name: string): string | undefined {
  const key = name.toLowerCase().replace(/[^a-z0-9]/g, '');
  const given = name.trim().toLowerCase();
  const alias = ALIASES.get(key);
  if (alias) {
    return alias;
  }
  return !UNSUPPORTED_ENCODINGS.test(key) && iconv.encodingExists(given) ? given : undefined;
}

/** The decoder of an encoding, which marks bad bytes instead of failing on them. */
export function decoderFor(encoding: string): Decoder {
  if (encoding === 'utf-8') {
    return decodeUtf8;
  }
  if (encoding.startsWith('utf-16')) {
    return (bytes, isLast) => decodeUtf16(bytes, isLast, encoding === 'utf-16be');
  }
  return (bytes, isLast) => decodeWithIconv(bytes, isLast, encoding);
}

/** The length of the valid UTF-8 character at `index`, or 0. */
export function utf8LengthAt(bytes: Buffer, index: number): number {
  const lead = bytes[index]!;
  if (lead < 0x80) {
    return 1;
  }
  const hasContinuationByte = ((bytes[index + 1] ?? 0) & 0xc0) === 0x80;
  if (lead < 0xc2 || !hasContinuationByte) {
    return 0;
  }
  let length = 4;
  if (lead < 0xe0) {
    length = 2;
  } else if (lead < 0xf0) {
    length = 3;
  }
  return isUtf8(bytes.subarray(index, index + length)) ? length : 0;
}

/** Where to cut a block so that no UTF-8 character is split. */
export function utf8Boundary(bytes: Buffer): number {
  for (let index = bytes.length - 1; index >= Math.max(0, bytes.length - MAX_SPLIT_BYTES); index--) {
    if (bytes[index]! >= 0xc0) {
      return index;
    }
  }
  return bytes.length;
}

/**
 * Prefers to end a block after a line. Then the cursor has no partial line to join to the next block, which is a copy.
 */
function utf8BlockEnd(block: Buffer): number {
  const afterLastLine = block.lastIndexOf(LF) + 1;
  return afterLastLine > block.length / 2 ? afterLastLine : utf8Boundary(block);
}

function decodeUtf8(block: Buffer, isLast: boolean): Decoded {
  const bytes = isLast ? block : block.subarray(0, utf8BlockEnd(block));
  if (isAscii(bytes)) {
    return { text: bytes.toString('latin1'), bytes: bytes.length, damaged: false };
  }
  if (isUtf8(bytes)) {
    return { text: bytes.toString('utf8'), bytes: bytes.length, damaged: false };
  }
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
  const endsInHighSurrogate = (text.charCodeAt(text.length - 1) & 0xfc00) === 0xd800;
  if (!isLast && endsInHighSurrogate) {
    text = text.slice(0, -1);
  }
  const bytes = isLast ? block.length : text.length * 2;
  const hasOddByte = bytes % 2 === 1;
  const damaged = hasOddByte || hasBadBytes(text);
  if (damaged) {
    text = text.replace(/\p{Surrogate}/gu, UNKNOWN_BYTE);
  }
  if (hasOddByte) {
    text += markByte(block.at(-1)!);
  }
  return { text, bytes, damaged };
}

/**
 * A character that the block's end splits would decode as bad, so the block is shortened until it ends in a good one.
 */
function decodeWithIconv(block: Buffer, isLast: boolean, encoding: string): Decoded {
  const decode = (length: number) => iconv.decode(block.subarray(0, length), encoding, { stripBOM: false });
  let bytes = block.length;
  let text = decode(bytes);
  for (let cut = 1; !isLast && cut <= MAX_SPLIT_BYTES && ENDS_IN_BAD_CHARACTER.test(text.slice(-3)); cut++) {
    bytes = block.length - cut;
    text = decode(bytes);
  }
  const damaged = text.includes('\ufffd');
  return { text: damaged ? text.replaceAll('\ufffd', UNKNOWN_BYTE) : text, bytes, damaged };
}
