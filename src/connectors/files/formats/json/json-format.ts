import { startsAsJson } from '../../read/file-kinds.js';
import type { FileStart } from '../file-start.js';
import { jsonLinesReader, jsonReader } from './json-reader.js';
import { jsonLinesWriter, jsonWriter } from './json-writer.js';
import { valueEnd } from './value-end.js';

/** An array of arrays or of plain values. A CSV header could begin in the same way. */
const ARRAY_OF_NON_OBJECTS = /^\[\s*(\[|("[^"]*"|-?[\d.]+|null|true|false)\s*(,|\]\s*$))/;
const ARRAY_OR_MULTI_LINE_OBJECT = /^(\[|\{\s*[\r\n])/;

/** The entry of JSON in the table of formats. */
export const jsonFormat = {
  extensions: ['json'],
  hasSignature: false,
  matchesContent: (start: FileStart) => isJson(start) && !hasRecordOnEachLine(start),
  createReader: jsonReader,
  createWriter: jsonWriter,
};

/** The entry of JSON Lines in the table of formats. */
export const jsonLinesFormat = {
  extensions: ['jsonl', 'ndjson'],
  family: 'json',
  hasSignature: false,
  matchesContent: (start: FileStart) => isJson(start) && hasRecordOnEachLine(start),
  createReader: jsonLinesReader,
  createWriter: jsonLinesWriter,
};

function isJson({ text, formatByExtension }: FileStart): boolean {
  return startsAsJson(text) || (formatByExtension !== 'csv' && ARRAY_OF_NON_OBJECTS.test(text));
}

function hasRecordOnEachLine({ text, formatByExtension, hasArrayPath }: FileStart): boolean {
  if (hasArrayPath) {
    return false;
  }
  return formatByExtension === 'jsonl' ? !ARRAY_OR_MULTI_LINE_OBJECT.test(text) : startsWithObjectLine(text);
}

/** Whether the first line is one whole object, and more lines follow. */
function startsWithObjectLine(text: string): boolean {
  const end = text.startsWith('{') ? valueEnd(text, 0) : -1;
  return end > 0 && !/[\r\n]/.test(text.slice(0, end)) && /^[ \t]*[\r\n]\s*\S/.test(text.slice(end));
}
