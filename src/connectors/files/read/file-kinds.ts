import { FatalError } from '../../../core/errors.js';

// No table begins like these two patterns. A header such as `[id],[name]` or `<id>,<name>` matches none of them.
const JSON_START = /^(\[\s*(\{\s*["}]|\]\s*$)|\{\s*("([^"\\\n]|\\.){0,1000}"\s*:|\}\s*(\{|$)))/;
const XML_START = /^<(!--|!DOCTYPE\s|[A-Za-z_\x80-\uffff][^\s<>,;|]*(\s+[^\s<>=]+\s*=|\s*\/?>\s*(<|$)))/;

const SAVE_AGAIN = 'Open it in a spreadsheet program and save it as xlsx or CSV';
/** Each entry is a pattern for the start of a file, what such a file is, and what the user can do about it. */
const UNREADABLE_BYTES = [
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

/** Refuses the kinds of file that no reader reads. `head` is the start of its text, and `bytes` that of its bytes. */
export function assertReadableKind(name: string, head: string, bytes?: Buffer): void {
  const start = bytes?.toString('latin1', 0, 512) ?? '';
  const kind =
    UNREADABLE_BYTES.find(([pattern]) => pattern.test(start)) ??
    UNREADABLE_TEXT.find(([pattern]) => pattern.test(head));
  if (!kind) {
    return;
  }
  const [, description, advice] = kind;
  throw new FatalError(`${name} is ${description}, which cannot be read. ${advice}.`);
}

/** Whether a text begins with a JSON object, or with an array that is empty or holds objects. */
export function startsAsJson(head: string): boolean {
  return JSON_START.test(head);
}

/**
 * Whether a text begins as XML. A start tag is not enough: `<DATE>` and `<TIME>` with a tab between them are a header.
 */
export function startsAsXml(head: string): boolean {
  return /^<\?xml\s/.test(head) || (XML_START.test(head) && /<\/|\/>|^<!/.test(head));
}
