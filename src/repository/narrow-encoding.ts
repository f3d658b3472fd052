import iconv from 'iconv-lite';
import type { ValueTransformer } from 'typeorm';
import { escapeBeyondAscii } from '../core/json.js';
import type { Database } from '../database/database.js';
import { BATCH_ENTITIES } from './schema.js';

/** A character beyond ASCII, or a backslash that would be read as the start of an escape. */
const MAY_NEED_ESCAPE = /[^\0-\x7f]|\\(?=u\{)/gu;
const ESCAPE = /\\u\{([0-9a-f]{1,5}|10[0-9a-f]{4})\}/g;

const ASCII_JSON: ValueTransformer = {
  to: (value: unknown) => (value === null || value === undefined ? value : escapeBeyondAscii(JSON.stringify(value))),
  from: (text: string | null) => (text === null ? null : (JSON.parse(text) as unknown)),
};

/**
 * Lets a repository whose encoding lacks some characters, such as LATIN1, hold any text: a reject, a file's name or an
 * error may have them. JSON gets its own escapes. Other text gets `\u{1f600}`, only for what the encoding lacks, so
 * that stored names are still found. It changes this data source's metadata, and is idempotent.
 */
export function escapeWhatEncodingLacks({ dataSource, dialect }: Database): void {
  const encoding = dialect.narrowEncodingOf?.(dataSource);
  if (encoding === undefined) {
    return;
  }
  const textEscapes = textEscapesFor(encoding);
  for (const column of BATCH_ENTITIES.flatMap((entity) => dataSource.getMetadata(entity).columns)) {
    const { type, transformer = [] } = column;
    if (type === 'simple-json') {
      column.type = 'text';
      column.transformer = [ASCII_JSON];
    } else if (type === 'text' && !Array.isArray(column.transformer)) {
      column.transformer = [transformer, textEscapes].flat();
    }
  }
}

function textEscapesFor(encoding: string): ValueTransformer {
  const knownEncoding = iconv.encodingExists(encoding) ? encoding : 'ascii';
  const needsEscape = (character: string) =>
    character === '\\' ||
    iconv.decode(iconv.encode(character, knownEncoding), knownEncoding) !== character ||
    character === '\uFFFD';
  const escape = (character: string) =>
    needsEscape(character) ? `\\u{${character.codePointAt(0)!.toString(16)}}` : character;
  const unescape = (_: string, hex: string) => String.fromCodePoint(parseInt(hex, 16));
  return {
    to: (value: unknown) => (typeof value === 'string' ? value.replace(MAY_NEED_ESCAPE, escape) : value),
    from: (value: unknown) => (typeof value === 'string' ? value.replace(ESCAPE, unescape) : value),
  };
}
