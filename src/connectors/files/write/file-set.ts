import { FatalError } from '../../../core/errors.js';

/** One output file in the making. */
export interface FilePart {
  readonly index: number;
  readonly name: string;
  readonly part: number;
  count: number;
  bytes: number;
  /** The file of the same name that this one rolled over from. */
  readonly previous: FilePart | undefined;
}

/** A run of items for one file: its index, their count, their bytes, and how many columns they were written with. */
export type Block = readonly [file: number, count: number, bytes: number, width: number];

/** What a chunk added. It is stored in front of the bytes of its blocks. */
export interface ChunkIndex {
  readonly names: readonly string[];
  readonly headings: readonly string[];
  readonly blocks: readonly Block[];
}

/** The files of one writer, in the order of their first items. */
export class FileSet {
  readonly files: FilePart[] = [];
  private readonly latest = new Map<string, FilePart>();

  constructor(private readonly maxFiles: number) {}

  current(name: string): FilePart | undefined {
    return this.latest.get(name);
  }

  begin(given: string): FilePart {
    if (this.files.length >= this.maxFiles) {
      throw new FatalError(`This would make more than ${this.maxFiles} files. Check the names, or raise maxFiles.`);
    }
    // A cell keeps alive the whole block of input that it was cut from, and its copy does not.
    const name = structuredClone(given);
    const previous = this.latest.get(name);
    const file = { index: this.files.length, name, part: (previous?.part ?? 0) + 1, count: 0, bytes: 0, previous };
    this.files.push(file);
    this.latest.set(name, file);
    return file;
  }

  /** Counts a block in, or with -1 out again. */
  count([index, count, bytes]: Block, sign: 1 | -1 = 1): void {
    const file = this.files[index]!;
    file.count += sign * count;
    file.bytes += sign * bytes;
  }

  truncate(length: number): void {
    for (const { name, previous } of this.files.splice(length).reverse()) {
      if (previous) this.latest.set(name, previous);
      else this.latest.delete(name);
    }
  }
}
