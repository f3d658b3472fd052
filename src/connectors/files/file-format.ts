import { FatalError } from '../../core/errors.js';
import type { StoredFile } from '../../core/run.js';
import { valueEnd } from '../json/value-end.js';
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

// Starts that no table has. A header such as `[id],[name]` or `<id>,<name>` matches none of them.
const JSON_START = /^(\[\s*(\{\s*["}]|\]\s*$)|\{\s*("([^"\\\n]|\\.){0,1000}"\s*:|\}\s*(\{|$)))/;
const OTHER_ARRAY = /^\[\s*(\[|("[^"]*"|-?[\d.]+|null|true|false)\s*(,|\]\s*$))/;
const XML_START = /^<(\?xml\s|!--|!DOCTYPE\s|[A-Za-z_\x80-\xff][^\s<>,;|]*(\s+[^\s<>=]+\s*=|\s*\/?>\s*(<|$)))/;

const SAVE_AGAIN = 'Open it in a spreadsheet program and save it as xlsx or CSV';
const UNREADABLE_BYTES = [
  [/^\xd0\xcf.\xe0/, 'an old xls workbook, or one with a password', 'Save it as xlsx without a password, or as CSV'],
  [/^%PDF-/, 'a PDF document', 'Export the table from its source as CSV or xlsx'],
  [
    /^(BZh\d1AY&SY|Rar![^ -~]|[^]{257}ustar(\0| {2}\0))/,
    'an archive',
    'Unpack it and send the files in it, plain or with gzip',
  ],
  [/^(PAR1[^ -~]|SQLite format 3\0)/, 'a Parquet or SQLite file', 'Export the table as CSV'],
] as const;
const UNREADABLE_TEXT = [
  [/^(<\?xml[^>]*>\s*)?<(!doctype html|html[\s>]|table[\s>][^]{0,500}<tr[\s>])/i, 'a web page (HTML)', SAVE_AGAIN],
  [/^<[^]{0,500}<Workbook[^>]*urn:schemas-microsoft-com:office:spreadsheet/, 'an Excel 2003 XML workbook', SAVE_AGAIN],
] as const;

/** The content decides where it leaves no doubt, since names are often wrong. Otherwise the name does. */
export async function detectFormat(
  file: StoredFile,
  hasArrayPath: boolean,
  warn: (message: string) => void,
): Promise<FileFormat> {
  const bytes = await headBytes(file);
  const head = asciiOf(bytes).trimStart();
  const start = bytes.toString('latin1', 0, 512);
  const [, what, advice] =
    UNREADABLE_BYTES.find(([pattern]) => pattern.test(start)) ??
    UNREADABLE_TEXT.find(([pattern]) => pattern.test(head)) ??
    [];
  if (what) throw new FatalError(`${file.name} is ${what}, which cannot be read. ${advice}.`);
  const named = BY_EXTENSION.get(/\.(\w+)$/.exec(file.name.toLowerCase().replace(/\.gz(ip)?$/, ''))?.[1]);
  // `xlsxReader` names the other kinds of zip file when it refuses them.
  const format = /^504b(0304|0506)/.test(bytes.toString('hex', 0, 4)) ? 'xlsx' : textFormat(head, named, hasArrayPath);
  if (named && named.slice(0, 4) !== format.slice(0, 4)) {
    warn(`${file.name}: read as ${format}, which its content is. Set format if that is wrong`);
  }
  return format;
}

function textFormat(head: string, named: FileFormat | undefined, hasArrayPath: boolean): FileFormat {
  if (JSON_START.test(head) || (named !== 'csv' && OTHER_ARRAY.test(head))) {
    const isLines = named === 'jsonl' ? !/^(\[|\{\s*[\r\n])/.test(head) : startsWithObjectLine(head);
    return isLines && !hasArrayPath ? 'jsonl' : 'json';
  }
  if (XML_START.test(head) && (named !== 'csv' || head.startsWith('<?xml'))) return 'xml';
  return named === undefined || named === 'xlsx' ? 'csv' : named;
}

function startsWithObjectLine(head: string): boolean {
  const end = head.startsWith('{') ? valueEnd(head, 0) : -1;
  return end > 0 && !/[\r\n]/.test(head.slice(0, end)) && /^[ \t]*[\r\n]\s*\S/.test(head.slice(end));
}
