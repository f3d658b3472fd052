import { stringEnd } from './value-end.js';

/** An object or array counts for at least this many bytes of a batch, so that a chunk of 16 MiB holds about a million. */
const BYTES_PER_CONTAINER = 16;
/** Shorter records are not weighed, which would slow ordinary files. A chunk's number of records bounds those. */
const MIN_WEIGHED_LENGTH = 256;

/** Counts the values in a JSON text without parsing it. */
export function countValues(text: string): number {
  let count = 1;
  for (let index = 0; index < text.length; index++) {
    const character = text[index];
    if (character === '"') {
      index = stringEnd(text, index) - 1;
    } else if (character === ',') {
      count++;
    } else if (character === '{' || character === '[') {
      // The first value inside has no comma before it.
      count += text[index + 1] === '}' || text[index + 1] === ']' ? 0 : 1;
    }
  }
  return count;
}

/** What a record counts for in a batch beyond its text. It is 0 unless the record is made of very small objects. */
export function extraBytesOf(raw: string): number {
  if (raw.length < MIN_WEIGHED_LENGTH) {
    return 0;
  }
  const containerCount = countOccurrences(raw, '{') + countOccurrences(raw, '[');
  return Math.max(0, containerCount * BYTES_PER_CONTAINER - raw.length);
}

function countOccurrences(text: string, character: string): number {
  let count = 0;
  for (let index = text.indexOf(character); index >= 0; index = text.indexOf(character, index + 1)) {
    count++;
  }
  return count;
}
