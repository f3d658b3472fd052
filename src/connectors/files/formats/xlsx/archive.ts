import { Readable } from 'node:stream';
import { finished } from 'node:stream/promises';
import { crc32 } from 'node:zlib';
import type yauzl from 'yauzl';
import { FatalError, messageOf } from '../../../../core/errors.js';
import { isInstanceOf } from '../../../../core/realms.js';

const MAX_PARTS = 20_000;

/** The parts of a zip file, read as text. Names are matched whatever their case, as spreadsheet programs do. */
export class Archive {
  private constructor(
    readonly name: string,
    private readonly zip: yauzl.ZipFile,
    private readonly entries: ReadonlyMap<string, yauzl.Entry>,
  ) {}

  static async open(file: { name: string; path: string }): Promise<Archive> {
    const { openPromise } = (await import('yauzl')).default;
    let zip: yauzl.ZipFile | undefined;
    try {
      zip = await openPromise(file.path, { autoClose: false });
      if (zip.entryCount > MAX_PARTS) {
        throw new FatalError(`${file.name} is a zip file of ${zip.entryCount} parts, over the limit of ${MAX_PARTS}.`);
      }
      const entries = new Map<string, yauzl.Entry>();
      for await (const entry of zip.eachEntry()) {
        entries.set(entry.fileName.toLowerCase(), entry);
      }
      return new Archive(file.name, zip, entries);
    } catch (error) {
      zip?.close();
      throw damagedWorkbookError(file.name, error);
    }
  }

  /** The unpacked size of all parts, as the zip file states it. */
  get unpackedSize(): number {
    return [...this.entries.values()].reduce((sum, { uncompressedSize }) => sum + uncompressedSize, 0);
  }

  has(part: string): boolean {
    return this.entries.has(part.toLowerCase());
  }

  /** The unpacked size that the zip file states. Reading fails as soon as a part proves larger. */
  sizeOf(part: string): number {
    return this.entry(part).uncompressedSize;
  }

  /** The text of a part, piece by piece. Its checksum is tested after the last piece. */
  async *text(part: string, maxBytes: number): AsyncGenerator<string, void> {
    const entry = this.entry(part);
    if (entry.uncompressedSize > maxBytes) {
      throw new FatalError(
        `${this.name}: ${part} unpacks to ${entry.uncompressedSize} bytes, over the limit of ${maxBytes}. Save the sheet as CSV.`,
      );
    }
    try {
      let decoder: InstanceType<typeof TextDecoder> | undefined;
      for await (const piece of this.bytes(entry)) {
        decoder ??= new TextDecoder(encodingOfPart(piece), { fatal: true });
        yield decoder.decode(piece, { stream: true });
      }
    } catch (error) {
      throw damagedWorkbookError(this.name, error);
    }
  }

  /** Tests the size and the checksum of every part. */
  async verify(): Promise<void> {
    try {
      if (this.entries.size !== this.zip.entryCount) {
        throw new Error('two of its parts have the same name');
      }
      for (const entry of this.entries.values()) {
        await finished(Readable.from(this.bytes(entry)).resume());
      }
    } catch (error) {
      throw damagedWorkbookError(this.name, error);
    }
  }

  close(): void {
    this.zip.close();
  }

  private async *bytes(entry: yauzl.Entry): AsyncGenerator<Buffer, void> {
    let checksum = 0;
    for await (const piece of (await this.zip.openReadStreamPromise(entry)) as AsyncIterable<Buffer>) {
      checksum = crc32(piece, checksum);
      yield piece;
    }
    if (checksum !== entry.crc32) {
      throw new Error(`the checksum of ${entry.fileName} is wrong`);
    }
  }

  private entry(part: string): yauzl.Entry {
    const entry = this.entries.get(part.toLowerCase());
    if (!entry) {
      throw damagedWorkbookError(this.name, new Error(`${part} is missing`));
    }
    return entry;
  }
}

/** A part is in UTF-8, unless it begins with the byte-order mark of UTF-16. */
function encodingOfPart(start: Buffer): string {
  if (start[0] === 0xff) {
    return 'utf-16le';
  }
  return start[0] === 0xfe ? 'utf-16be' : 'utf-8';
}

/** Wraps an error to say that the workbook is damaged. System errors and `FatalError`s are returned as they are. */
export function damagedWorkbookError(name: string, error: unknown): Error {
  if (error instanceof FatalError || (isInstanceOf(error, Error) && 'syscall' in error)) {
    return error;
  }
  const reason = messageOf(error).replace(/\.$/, '');
  return new FatalError(`${name} is damaged or is no workbook (${reason}). Save it again as xlsx or CSV.`, {
    cause: error,
  });
}
