import { mapSlices } from '../../../core/escaping.js';

/**
 * Bytes that are no character of their encoding are decoded to lone low surrogates, which no valid text holds. So they
 * cannot be mistaken for data, and only the record that holds them is rejected.
 */
const FIRST_MARK = 0xdc00;
const MARK = /\p{Surrogate}/u;
const MARKS = /\p{Surrogate}/gu;

/** The mark for bad bytes whose value the decoder does not report. */
export const UNKNOWN_BYTE = '\udfff';

/** The character that stands for a bad byte in decoded text. */
export function markByte(byte: number): string {
  return String.fromCharCode(FIRST_MARK + byte);
}

/** Whether decoded text holds the mark of a bad byte. */
export function hasBadBytes(text: string): boolean {
  return MARK.test(text);
}

/** Spells bad bytes as `\xE9`, so that the text can be stored and shown. */
export function showBadBytes(text: string): string {
  return hasBadBytes(text) ? mapSlices(text, (slice) => slice.replace(MARKS, spellMark)) : text;
}

function spellMark(mark: string): string {
  const byte = mark.charCodeAt(0) - FIRST_MARK;
  return byte >= 0 && byte <= 0xff ? `\\x${byte.toString(16).toUpperCase().padStart(2, '0')}` : '\\x??';
}

/** Why a record with bad bytes is rejected. */
export function badBytesMessage(encoding: string): string {
  return `holds bytes that are not valid ${encoding}. Correct them, or set encoding if the file is in another one`;
}
