import { randomUUID } from 'node:crypto';
import { closeSync, openSync, readSync, unlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const STRINGS_PER_PAGE = 32;
/** Roughly what a string costs beside its characters. */
const STRING_OVERHEAD = 32;
const CACHED_PAGES = 64;
const DEFAULT_MEMORY = 16 * 1024 * 1024;

/**
 * The table of texts that cells refer to by number. Workbooks list texts in order of first use, so the ones that
 * repeat come early: those stay in memory, and the rest go to a temporary file that is read back almost in order.
 */
export class SharedStrings {
  private readonly inMemory: string[] = [];
  /** The texts of the last page, which is not full and has not been written. */
  private lastPage: string[] = [];
  private readonly pageOffsets = [0];
  private readonly cache = new Map<number, string[]>();
  private descriptor: number | undefined;

  constructor(private memoryLeft = DEFAULT_MEMORY) {}

  add(text: string): void {
    if (this.memoryLeft > 0) {
      this.memoryLeft -= text.length + STRING_OVERHEAD;
      // A slice would keep alive the whole piece of XML that it was cut from.
      this.inMemory.push(structuredClone(text));
      return;
    }
    this.lastPage.push(text);
    if (this.lastPage.length === STRINGS_PER_PAGE) {
      this.writePage();
    }
  }

  get(index: number): string | undefined {
    if (Number.isNaN(index) || index < this.inMemory.length) {
      return this.inMemory[index];
    }
    const rest = index - this.inMemory.length;
    return this.readPage(Math.floor(rest / STRINGS_PER_PAGE))?.[rest % STRINGS_PER_PAGE];
  }

  close(): void {
    if (this.descriptor !== undefined) {
      closeSync(this.descriptor);
    }
    this.descriptor = undefined;
  }

  private writePage(): void {
    const bytes = Buffer.from(JSON.stringify(this.lastPage));
    this.descriptor ??= openNamelessFile();
    writeFileSync(this.descriptor, bytes);
    this.pageOffsets.push((this.pageOffsets.at(-1) ?? 0) + bytes.length);
    this.lastPage = [];
  }

  private readPage(number: number): string[] | undefined {
    const start = this.pageOffsets[number];
    const end = this.pageOffsets[number + 1];
    if (start === undefined) {
      return undefined;
    }
    if (end === undefined || this.descriptor === undefined) {
      return this.lastPage;
    }
    let page = this.cache.get(number);
    if (!page) {
      const bytes = Buffer.allocUnsafe(end - start);
      const bytesRead = readSync(this.descriptor, bytes, 0, bytes.length, start);
      page = JSON.parse(bytes.toString('utf8', 0, bytesRead)) as string[];
      if (this.cache.size === CACHED_PAGES) {
        this.cache.clear();
      }
      this.cache.set(number, page);
    }
    return page;
  }
}

/** Opens a temporary file and unlinks it at once, so that it goes away however the process ends. */
export function openNamelessFile(): number {
  const path = join(tmpdir(), `chunkwise-${randomUUID()}`);
  const descriptor = openSync(path, 'wx+', 0o600);
  unlinkSync(path);
  return descriptor;
}
