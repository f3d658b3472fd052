import { rm } from 'node:fs/promises';
import { FatalError } from '../../../core/errors.js';
import type { StepRun } from '../../../core/run.js';
import { forEachFile } from '../../../storage/for-each-file.js';
import type { Frame } from '../../../storage/spool.js';
import type { OutputFormat, FileText, OutputFileOptions } from './output-format.js';
import type { ChunkIndex, FilePart } from './file-set.js';
import { HeldPieces } from './held-pieces.js';
import { unencodable } from './output-encoding.js';

export interface Assembly<Item> {
  readonly format: OutputFormat<Item>;
  readonly options: OutputFileOptions<Item>;
  readonly run: StepRun;
  readonly files: readonly FilePart[];
  readonly headings: readonly string[];
  readonly chunks: AsyncIterable<Frame<ChunkIndex>>;
}

/** Deals the committed chunks out to their files in one pass, with few files open and a bounded amount in memory. */
export async function assemble<Item>(assembly: Assembly<Item>, pathOf: (index: number) => string): Promise<void> {
  const { format, files } = assembly;
  const textPathOf = (index: number) => pathOf(index) + (format.pack ? '.text' : '');
  const held = new HeldPieces();
  await deal(
    assembly,
    held,
    files.map(({ index }) => textPathOf(index)),
  ).finally(() => held.settle());
  if (!format.pack) return;
  await forEachFile(files, async ({ index }) => {
    await format.pack?.(textPathOf(index), pathOf(index));
    await rm(textPathOf(index));
  });
}

async function deal<Item>(assembly: Assembly<Item>, held: HeldPieces, paths: readonly string[]): Promise<void> {
  const { format, options, run, files, headings } = assembly;
  const { encoding } = format;
  const hold = (index: number, bytes: Buffer) => held.add(paths[index]!, bytes);
  const linesOf = async (text: FileText = [], { name, part, count }: FilePart) =>
    [typeof text === 'function' ? await text({ name, part, count, run }) : text].flat();
  const encode = (text: string, what: string) => {
    const bytes = encoding.encode(text);
    if (!bytes) throw new FatalError(`In the ${what}, ${unencodable(text, encoding).message}.`);
    return bytes;
  };

  for (const file of files) {
    const head = encoding.mark + format.head(await linesOf(options.header, file), headings);
    hold(file.index, encode(head, `header of ${file.name}`));
    await held.releaseIfFull();
  }
  for await (const chunk of assembly.chunks) {
    const data = await chunk.data();
    let offset = 0;
    for (const [index, , length, width] of chunk.index.blocks) {
      const rows = data.subarray(offset, (offset += length));
      const widened = width < headings.length && format.widen?.(encoding.decode(rows), width, headings.length);
      hold(index, widened ? encode(widened, 'rows') : rows);
    }
    await held.releaseIfFull();
  }
  for (const file of files) {
    hold(file.index, encode(format.tail(await linesOf(options.footer, file)), `footer of ${file.name}`));
    await held.releaseIfFull();
  }
  await held.flush();
}
