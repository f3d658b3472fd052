import type { StoredFile } from '../../../core/run.js';
import { valueEnd } from '../formats/json/value-end.js';
import { refuseUnreadable, startsAsJson, startsAsXml } from './file-kinds.js';
import { asciiOf, headBytes } from './text-head.js';

/** The formats that `fileReader` reads and `fileWriter` writes. */
export const FILE_FORMATS = ['csv', 'json', 'jsonl', 'xml', 'xlsx'] as const;

/** One of `FILE_FORMATS`. */
export type FileFormat = (typeof FILE_FORMATS)[number];

const BY_EXTENSION = new Map<string | undefined, FileFormat>([
  ...FILE_FORMATS.map((format) => [format, format] as const),
  ['tsv', 'csv'],
  ['tab', 'csv'],
  ['psv', 'csv'],
  ['ndjson', 'jsonl'],
  ['xlsm', 'xlsx'],
  ['xls', 'xlsx'],
]);

const OTHER_ARRAY = /^\[\s*(\[|("[^"]*"|-?[\d.]+|null|true|false)\s*(,|\]\s*$))/;

/** The content decides where it leaves no doubt, since names are often wrong. Otherwise the name does. */
export async function detectFormat(
  file: StoredFile,
  hasArrayPath: boolean,
  warn: (message: string) => void,
): Promise<FileFormat> {
  const bytes = await headBytes(file);
  const head = asciiOf(bytes).trimStart();
  refuseUnreadable(file.name, head, bytes);
  const named = BY_EXTENSION.get(/\.(\w+)$/.exec(file.name.toLowerCase().replace(/\.gz(ip)?$/, ''))?.[1]);
  // `xlsxReader` names the other kinds of zip file when it refuses them.
  const format = /^504b(0304|0506)/.test(bytes.toString('hex', 0, 4)) ? 'xlsx' : textFormat(head, named, hasArrayPath);
  if (named && named.slice(0, 4) !== format.slice(0, 4)) {
    warn(`${file.name}: read as ${format}, which its content is. Set format if that is wrong`);
  }
  return format;
}

function textFormat(head: string, named: FileFormat | undefined, hasArrayPath: boolean): FileFormat {
  if (startsAsJson(head) || (named !== 'csv' && OTHER_ARRAY.test(head))) {
    const isLines = named === 'jsonl' ? !/^(\[|\{\s*[\r\n])/.test(head) : startsWithObjectLine(head);
    return isLines && !hasArrayPath ? 'jsonl' : 'json';
  }
  if (startsAsXml(head) && (named !== 'csv' || head.startsWith('<?xml'))) return 'xml';
  return named === undefined || named === 'xlsx' ? 'csv' : named;
}

function startsWithObjectLine(head: string): boolean {
  const end = head.startsWith('{') ? valueEnd(head, 0) : -1;
  return end > 0 && !/[\r\n]/.test(head.slice(0, end)) && /^[ \t]*[\r\n]\s*\S/.test(head.slice(end));
}
