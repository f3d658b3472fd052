import type { StoredFile } from '../../../core/run.js';
import { FILE_FORMATS, type FileFormat, FORMAT_TABLE } from '../formats/format-table.js';
import { assertReadableKind } from './file-kinds.js';
import { decodeAsciiOnly, readFirstBytes } from './text-head.js';

const DEFAULT_FORMAT: FileFormat = 'csv';

/** Finds a file's format. The content decides where it leaves no doubt, since names are often wrong. */
export async function detectFormat(
  file: StoredFile,
  hasArrayPath: boolean,
  warn: (message: string) => void,
): Promise<FileFormat> {
  const bytes = await readFirstBytes(file);
  const text = decodeAsciiOnly(bytes).trimStart();
  assertReadableKind(file.name, text, bytes);

  const formatByExtension = findFormatByExtension(file.name);
  const start = { bytes, text, formatByExtension, hasArrayPath };
  const formatByContent = FILE_FORMATS.find((name) => FORMAT_TABLE[name].matchesContent(start));
  const format = formatByContent ?? fallbackFormat(formatByExtension);
  if (formatByExtension && familyOf(formatByExtension) !== familyOf(format)) {
    warn(`${file.name}: read as ${format}, which its content is. Set format if that is wrong`);
  }
  return format;
}

function findFormatByExtension(fileName: string): FileFormat | undefined {
  const unpackedName = fileName.toLowerCase().replace(/\.gz(ip)?$/, '');
  const extension = /\.(\w+)$/.exec(unpackedName)?.[1] ?? '';
  return FILE_FORMATS.find((name) => FORMAT_TABLE[name].extensions.includes(extension));
}

/** The format of a file whose content no format has recognized. */
function fallbackFormat(formatByExtension: FileFormat | undefined): FileFormat {
  if (formatByExtension === undefined || FORMAT_TABLE[formatByExtension].hasSignature) {
    return DEFAULT_FORMAT;
  }
  return formatByExtension;
}

function familyOf(format: FileFormat): string {
  return FORMAT_TABLE[format].family ?? format;
}
