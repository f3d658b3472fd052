import type { ByteSource } from './byte-source.js';
import type { Decoder } from './decoder.js';

const BLOCK_BYTES = 64 * 1024;
const LF = 10;
const CR = 13;
const CTRL_Z = 26;

/** A position in a text: `skip` characters after the byte at `offset`, where a block began. `line` counts from 1. */
export type TextPosition = { readonly offset: number; readonly skip: number; readonly line: number };

/**
 * A window that slides over a file's text. A parser works on `text` from `index` on, without awaiting, moves past
 * each whole record, and calls `fill` when the window ends inside one. LF, CRLF and CR each end a line.
 */
export class TextCursor {
  /** The window. It never ends between the CR and LF of a line end, nor inside a surrogate pair. */
  text = '';
  /** Where the text that has not been taken begins. A parser that sets it also keeps `line` right. */
  index = 0;
  /** The line that `index` is on. */
  line: number;
  /** True when `text` reaches the end of the file. */
  ended = false;
  /** False when `text` has no bad bytes, so that no record has to be checked with `hasBadBytes`. */
  damaged = false;

  /** The blocks under the window. `start` is an index of `text`, negative once the window has left it behind. */
  private blocks: { offset: number; start: number; damaged: boolean }[] = [];
  /** The byte at which the next block begins. */
  private offset: number;
  /** The characters before the start position that have yet to be skipped. */
  private toSkip: number;
  /** A CR from the end of the last block, kept out of the window until it is known whether an LF follows. */
  private heldBack = '';
  /** The characters that the window has left behind. */
  private dropped = 0;
  private readonly lineEnd = /\r\n?|\n/g;

  constructor(
    private readonly source: ByteSource,
    private readonly decode: Decoder,
    start: TextPosition,
  ) {
    this.offset = start.offset;
    this.toSkip = start.skip;
    this.line = start.line;
  }

  /** Characters taken since the cursor was opened. */
  get taken(): number {
    return this.dropped + this.index;
  }

  /** Characters in the window that have not been taken. Refuse a record when this passes your limit. */
  get pending(): number {
    return this.text.length - this.index;
  }

  /**
   * Drops the text before `index`, which becomes 0, and adds more. False when there was nothing left to add.
   * The window doubles, so parsing a long record again after each call takes linear time in all.
   */
  async fill(): Promise<boolean> {
    if (this.ended) {
      return false;
    }
    const kept = this.pending;
    const parts = [this.text.slice(this.index), this.heldBack];
    // The blocks are copied, so that `position` stays right when the source fails.
    const blocks = this.blocks
      .slice(Math.max(0, this.blockIndexAt(this.index)))
      .map((block) => ({ ...block, start: block.start - this.index }));
    let length = kept + this.heldBack.length;
    do {
      const bytes = await this.source.peek(BLOCK_BYTES);
      this.ended = bytes.length < BLOCK_BYTES;
      const decoded = this.decode(bytes, this.ended);
      const skipped = Math.min(this.toSkip, decoded.text.length);
      blocks.push({ offset: this.offset, start: length - skipped, damaged: decoded.damaged });
      parts.push(decoded.text.slice(skipped));
      length += decoded.text.length - skipped;
      this.toSkip -= skipped;
      this.offset += decoded.bytes;
      this.source.skip(decoded.bytes);
    } while (!this.ended && length <= 2 * kept + 1);
    const joined = parts.filter(Boolean).join('');
    const text = this.ended ? withoutEndMarks(joined) : joined;
    this.heldBack = !this.ended && text.endsWith('\r') ? '\r' : '';
    this.text = this.heldBack ? text.slice(0, -1) : text;
    this.dropped += this.index;
    this.index = 0;
    this.blocks = blocks;
    this.damaged = blocks.some((block) => block.damaged);
    return true;
  }

  /** Takes the text up to `index`, counting its lines. */
  advance(index: number): void {
    this.line += countLineEnds(this.text, this.index, index);
    this.index = index;
  }

  /** Takes a line and returns it without its end. Undefined when the window holds no whole line: call `fill`. */
  takeLine(): string | undefined {
    const { text, index, lineEnd } = this;
    lineEnd.lastIndex = index;
    const found = lineEnd.exec(text);
    if (!found && !(this.ended && index < text.length)) {
      return undefined;
    }
    this.index = found ? lineEnd.lastIndex : text.length;
    this.line++;
    return text.slice(index, found?.index);
  }

  /** Skips lines of any length without holding them. */
  async skipLines(count: number): Promise<void> {
    const target = this.line + count;
    while (this.line < target) {
      if (this.takeLine() !== undefined) {
        continue;
      }
      this.index = this.text.length;
      const hasMore = await this.fill();
      if (!hasMore) {
        return;
      }
    }
  }

  /** The position of `index`, from which `TextFile.cursor` can resume. */
  position(): TextPosition {
    const block = this.blocks[this.blockIndexAt(this.index)];
    return block
      ? { offset: block.offset, skip: this.index - block.start, line: this.line }
      : { offset: this.offset, skip: this.toSkip, line: this.line };
  }

  /** The share of the file before `index`, from 0 to 1. */
  progress(): number {
    if (this.ended && this.pending === 0) {
      return 1;
    }
    const blockIndex = this.blockIndexAt(this.index);
    const block = this.blocks[blockIndex];
    if (!block) {
      return this.source.shareAt(this.offset);
    }
    const next = this.blocks[blockIndex + 1] ?? { offset: this.offset, start: this.text.length };
    const shareOfBlock = (this.index - block.start) / Math.max(1, next.start - block.start);
    return this.source.shareAt(block.offset + shareOfBlock * (next.offset - block.offset));
  }

  close(): Promise<void> {
    return this.source.close();
  }

  private blockIndexAt(index: number): number {
    return this.blocks.findLastIndex((block) => block.start <= index);
  }
}

/** DOS programs end a file with Ctrl-Z, often right after its last value. */
function withoutEndMarks(text: string): string {
  let end = text.length;
  while (text.charCodeAt(end - 1) === CTRL_Z) {
    end--;
  }
  return text.slice(0, end);
}

/** Counts the line ends between two indexes. A CRLF is counted at its LF. */
export function countLineEnds(text: string, from: number, to: number): number {
  let count = 0;
  for (let index = from; index < to; index++) {
    const code = text.charCodeAt(index);
    if (code === LF || (code === CR && text.charCodeAt(index + 1) !== LF)) {
      count++;
    }
  }
  return count;
}
