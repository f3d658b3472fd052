import { createReadStream } from 'node:fs';
import { buffer } from 'node:stream/consumers';
import { FatalError } from '../../../../core/errors.js';
import type { StoredFile } from '../../../../core/run.js';
import { Archive } from './archive.js';
import { passwordError } from './library/conversion-process.js';
import { openOds, openXls, openXlsb } from './library/library-source.js';
import { parsePart } from './part-parser.js';
import type { WorkbookSource } from './workbook-source.js';
import { findMainPart } from './workbook.js';
import { openXlsx } from './xlsx-source.js';

/** The first bytes of an xls workbook, and of an Office file of any format that has a password. */
export const XLS_SIGNATURE = 'd0cf11e0a1b11ae1';
const GZIP_SIGNATURE = '1f8b';
const ODS_MANIFEST = 'META-INF/manifest.xml';

/** Opens an xlsx, xlsb, xls or ods workbook, whichever the content is. Refuses a file of another kind by its name. */
export async function openWorkbook(
  file: StoredFile,
  maxUnpacked: number,
  signal: AbortSignal,
): Promise<WorkbookSource> {
  const request = { file, maxUnpacked, signal };
  const signature = (await buffer(createReadStream(file.path, { end: 7 }))).toString('hex');
  if (signature === XLS_SIGNATURE) {
    return openXls(request);
  }
  if (signature.startsWith(GZIP_SIGNATURE)) {
    throw new FatalError(
      `${file.name} is a workbook or a zip file inside a gzip file. Send it as it is, without gzip.`,
    );
  }
  const archive = await Archive.open(file);
  let xlsx: WorkbookSource | undefined;
  try {
    const main = await findMainPart(archive);
    if (main !== undefined && /workbook[^/]*\.xml$/i.test(main)) {
      xlsx = await openXlsx(archive, main, maxUnpacked, signal);
      return xlsx;
    }
    if (main?.endsWith('.bin')) {
      return await openXlsb(request, archive);
    }
    if (await isEncryptedOpenDocument(archive, maxUnpacked)) {
      throw passwordError(file.name);
    }
    if (main === undefined && archive.has('content.xml')) {
      return await openOds(request, archive);
    }
    throw notAWorkbookError(file.name, main);
  } finally {
    // Only xlsx goes on reading from the archive.
    if (!xlsx) {
      archive.close();
    }
  }
}

async function isEncryptedOpenDocument(archive: Archive, maxBytes: number): Promise<boolean> {
  let isEncrypted = false;
  if (archive.has(ODS_MANIFEST)) {
    await parsePart(archive, ODS_MANIFEST, maxBytes, {
      open(name) {
        isEncrypted ||= name === 'encryption-data';
      },
    });
  }
  return isEncrypted;
}

function notAWorkbookError(fileName: string, main: string | undefined): FatalError {
  const [kind, advice] =
    main === undefined
      ? ['a zip archive', 'Unpack it and send the files in it, plain or with gzip']
      : ['a Word or PowerPoint document', 'Save its table as xlsx or CSV'];
  return new FatalError(`${fileName} is ${kind}, which cannot be read. ${advice}.`);
}
