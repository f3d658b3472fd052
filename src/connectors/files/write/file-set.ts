import { FatalError } from '../../../core/errors.js';

/** One output file while it is being written. `count` and `bytes` are the totals of its items so far. */
export interface FilePart {
  readonly index: number;
  readonly name: string;
  readonly part: number;
  count: number;
  bytes: number;
  /** The file of the same name that this one rolled over from. */
  readonly previous: FilePart | undefined;
}

/** Describes consecutive items of one file, and says how many columns there were when they were written. */
export type Block = readonly [fileIndex: number, itemCount: number, byteCount: number, columnCount: number];

/** The files, columns and blocks that a chunk added. It is stored in the spool, in front of the bytes of its blocks. */
export interface ChunkIndex {
  readonly names: readonly string[];
  readonly headings: readonly string[];
  readonly blocks: readonly Block[];
}

/** The files of one writer, in the order of their first items. */
export class FileSet {
  readonly files: FilePart[] = [];
  private readonly latestByName = new Map<string, FilePart>();

  constructor(private readonly maxFiles: number) {}

  /** The file that items of this name go to now. The first call for a name begins that file. */
  currentOrBegin(name: string): FilePart {
    return this.latestByName.get(name) ?? this.begin(name);
  }

  /** Begins the first file of a name, or rolls over to its next part. */
  begin(givenName: string): FilePart {
    if (this.files.length >= this.maxFiles) {
      throw new FatalError(`This would make more than ${this.maxFiles} files. Check the names, or raise maxFiles.`);
    }
    // The name is copied, because a string that was cut from a block of input keeps that whole block in memory.
    const name = structuredClone(givenName);
    const previous = this.latestByName.get(name);
    const file = { index: this.files.length, name, part: (previous?.part ?? 0) + 1, count: 0, bytes: 0, previous };
    this.files.push(file);
    this.latestByName.set(name, file);
    return file;
  }

  addToTotals([fileIndex, itemCount, byteCount]: Block): void {
    const file = this.files[fileIndex]!;
    file.count += itemCount;
    file.bytes += byteCount;
  }

  subtractFromTotals([fileIndex, itemCount, byteCount]: Block): void {
    const file = this.files[fileIndex]!;
    file.count -= itemCount;
    file.bytes -= byteCount;
  }

  /** Forgets all but the first `length` files. */
  truncate(length: number): void {
    const removedFiles = this.files.splice(length);
    for (const { name, previous } of removedFiles.reverse()) {
      if (previous) {
        this.latestByName.set(name, previous);
      } else {
        this.latestByName.delete(name);
      }
    }
  }
}
