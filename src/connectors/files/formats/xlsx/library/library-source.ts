import { closeSync, openSync } from 'node:fs';
import { FatalError } from '../../../../../core/errors.js';
import type { StoredFile } from '../../../../../core/run.js';
import { quoteForMessage } from '../../../../../schema/records/column-names.js';
import { damagedWorkbookError, type Archive } from '../archive.js';
import { openNamelessFile } from '../shared-strings.js';
import type { WorkbookSource } from '../workbook-source.js';
import { convertInChildProcess, type Conversion } from './conversion-process.js';
import { rewriteOdsContent, type OdsSheet } from './ods-content.js';
import { storedRowsReader } from './stored-rows.js';

/** The library holds a whole workbook in memory. At these sizes an ordinary one still fits in the heap that it gets. */
const MAX_BINARY_BYTES = 32 * 1024 * 1024;
const MAX_ODS_BYTES = 64 * 1024 * 1024;

/** What the formats that the library reads are opened with. */
export interface LibraryRequest {
  readonly file: StoredFile;
  readonly maxUnpacked: number;
  readonly signal: AbortSignal;
}

export async function openXls(request: LibraryRequest): Promise<WorkbookSource> {
  assertSize(request, request.file.size, MAX_BINARY_BYTES);
  return convertAndClose(request, openSync(request.file.path, 'r'), request.file.size);
}

/** The library trusts the sizes and checksums in a zip file, so they are tested first. */
export async function openXlsb(request: LibraryRequest, archive: Archive): Promise<WorkbookSource> {
  assertSize(request, Math.max(archive.unpackedSize, request.file.size), MAX_BINARY_BYTES);
  await archive.verify();
  return convertAndClose(request, openSync(request.file.path, 'r'), archive.unpackedSize);
}

export async function openOds(request: LibraryRequest, archive: Archive): Promise<WorkbookSource> {
  assertSize(request, archive.sizeOf('content.xml'), MAX_ODS_BYTES);
  const content = openNamelessFile();
  let sheets: OdsSheet[];
  try {
    sheets = await rewriteOdsContent(archive, content, MAX_ODS_BYTES, request.signal);
  } catch (error) {
    closeSync(content);
    throw error;
  }
  return convertAndClose(request, content, 0, sheets);
}

function assertSize({ file, maxUnpacked }: LibraryRequest, size: number, maxOfFormat: number): void {
  const limit = Math.min(maxUnpacked, maxOfFormat);
  if (size > limit) {
    throw new FatalError(
      `${file.name} has ${size} bytes unpacked, over the limit of ${limit} for its format. Save it as xlsx or CSV.`,
    );
  }
}

/** Converts the workbook in `input` to a temporary file, from which its rows are then read as often as needed. */
async function convertAndClose(
  { file, maxUnpacked, signal }: LibraryRequest,
  input: number,
  unpackedSize: number,
  odsSheets?: readonly OdsSheet[],
): Promise<WorkbookSource> {
  let output: number | undefined;
  try {
    output = openNamelessFile();
    const conversion = { fileName: file.name, input, unpackedSize, output, maxCharacters: maxUnpacked, signal };
    return await convertedSource(conversion, odsSheets);
  } catch (error) {
    if (output !== undefined) {
      closeSync(output);
    }
    throw error;
  } finally {
    closeSync(input);
  }
}

async function convertedSource(conversion: Conversion, odsSheets?: readonly OdsSheet[]): Promise<WorkbookSource> {
  const { fileName, output } = conversion;
  const workbook = await convertInChildProcess(conversion);
  const sheets = workbook.sheets.map((sheet, index) => ({ ...sheet, ...odsSheets?.[index] }));
  let isOpen = true;
  return {
    sheets,
    dayCount: workbook.date1904 ? 1904 : 1900,
    openSheet(index) {
      const sheet = sheets[index]!;
      if (sheet.isDamaged) {
        throw damagedWorkbookError(fileName, new Error(`the sheet ${quoteForMessage(sheet.name)} cannot be read`));
      }
      const { formatCodes } = workbook;
      return Promise.resolve({
        size: sheet.end - sheet.start,
        outline: { merges: sheet.merges, hiddenColumns: sheet.hiddenColumns, totals: [] },
        rows: storedRowsReader({ ...sheet, fileName, descriptor: output, formatCodes, isOds: odsSheets !== undefined }),
      });
    },
    close() {
      if (isOpen) {
        closeSync(output);
      }
      isOpen = false;
    },
  };
}
