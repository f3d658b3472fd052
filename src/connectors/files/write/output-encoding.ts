/// <reference lib="es2024.string" />
import iconv from 'iconv-lite';
import { FatalError } from '../../../core/errors.js';

/** How a text file's characters become bytes. */
export interface EncodingOptions {
  /** Such as `windows-1252`, `shift_jis` or `utf-16le`. An item with a character it lacks is invalid. Default: UTF-8. */
  readonly encoding?: string;
  /** Starts each file with a byte-order mark, by which Excel knows UTF-8. Default: only for UTF-16 and UTF-32. */
  readonly bom?: boolean;
}

/** Converts the text of an output file to bytes, without ever replacing a character. */
export interface OutputEncoding {
  readonly name: string;
  /** Empty if files start without one. */
  readonly byteOrderMark: string;
  /** Returns undefined unless the bytes would read back as exactly this text. */
  encode(text: string): Buffer | undefined;
  decode(bytes: Buffer): string;
  byteLength(text: string): number;
}

/** Checks a writer's encoding options, and makes the encoding that they describe. */
export function outputEncoding({ encoding = 'utf-8', bom }: EncodingOptions): OutputEncoding {
  const id = encoding.toLowerCase().replace(/[^a-z\d]/g, '');
  if (!iconv.encodingExists(id) || /^(utf7|unicode11utf7|base64|hex)/.test(id)) {
    throw new FatalError(`Cannot write in the encoding "${encoding}". Try utf-8, utf-16le or windows-1252.`);
  }
  const isUtf16Or32 = /^(utf16|utf32|ucs)/.test(id);
  const byteOrderMark = (bom ?? isUtf16Or32) ? '\uFEFF' : '';
  if (id === 'utf8') {
    return {
      name: 'UTF-8',
      byteOrderMark,
      encode: (text) => (text.isWellFormed() ? Buffer.from(text) : undefined),
      decode: (bytes) => bytes.toString(),
      byteLength: (text) => Buffer.byteLength(text),
    };
  }
  // Without a byte order, iconv would put a mark in front of every piece.
  const codec = /^(utf16|utf32|ucs4)$/.test(id) ? `${id}le` : id;
  const decode = (bytes: Buffer) => iconv.decode(bytes, codec, { stripBOM: false });
  const coversAllOfUnicode = isUtf16Or32 || id === 'gb18030';
  const encode = (text: string) => {
    // A code page reads its unused bytes as U+FFFD, so that character would seem to survive.
    if (!text.isWellFormed() || (!coversAllOfUnicode && text.includes('\uFFFD'))) {
      return undefined;
    }
    const bytes = iconv.encode(text, codec);
    return decode(bytes) === text ? bytes : undefined;
  };
  if (!encode(byteOrderMark)) {
    throw new FatalError(`The encoding ${encoding} has no byte-order mark. Leave out bom.`);
  }
  return { name: encoding, byteOrderMark, encode, decode, byteLength: (text) => iconv.encode(text, codec).length };
}

/** Finds the first character of `text` that `encoding` lacks, and words a message that says so. */
export function findUnencodable(text: string, encoding: OutputEncoding): { character: string; message: string } {
  const character = [...new Set(text)].find((each) => !encoding.encode(each)) ?? text;
  return { character, message: `${describeCharacter(character)} cannot be written in ${encoding.name}` };
}

/** Names a character for a message. One that cannot be printed is given only by its code point. */
export function describeCharacter(character: string): string {
  const code = `U+${character.codePointAt(0)!.toString(16).toUpperCase().padStart(4, '0')}`;
  return /\p{C}/u.test(character) ? `the character ${code}` : `"${character}" (${code})`;
}
