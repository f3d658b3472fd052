import { rm } from 'node:fs/promises';
import { FatalError } from '../../../core/errors.js';
import type { StepRun } from '../../../core/run.js';
import { forEachFile } from '../../../storage/for-each-file.js';
import type { Frame } from '../../../storage/spool.js';
import { BatchedAppender } from './batched-appender.js';
import type { ChunkIndex, FilePart } from './file-set.js';
import { findUnencodable, type OutputEncoding } from './output-encoding.js';
import type { OutputFormat, FileText, OutputFileOptions } from './output-format.js';

/** Everything that a writer's finished files are made from. */
export interface Assembly<Item> {
  readonly format: OutputFormat<Item>;
  readonly options: OutputFileOptions<Item>;
  readonly run: StepRun;
  readonly files: readonly FilePart[];
  readonly headings: readonly string[];
  readonly chunks: AsyncIterable<Frame<ChunkIndex>>;
}

/**
 * Builds the finished files at the scratch paths that `pathOf` gives. The committed chunks are read in one pass, with
 * few files open and a bounded amount in memory.
 */
export async function assemble<Item>(assembly: Assembly<Item>, pathOf: (index: number) => string): Promise<void> {
  const { format, files } = assembly;
  const textSuffix = format.pack ? '.text' : '';
  const textPaths = files.map(({ index }) => pathOf(index) + textSuffix);
  const appender = new BatchedAppender();
  try {
    await writeTexts(assembly, appender, textPaths);
  } finally {
    await appender.waitUntilIdle();
  }
  if (!format.pack) {
    return;
  }
  await forEachFile(files, async ({ index }) => {
    const textPath = textPaths[index]!;
    await format.pack?.(textPath, pathOf(index));
    await rm(textPath);
  });
}

/** Writes the head of every file, then each chunk's rows to the files that they belong to, then every tail. */
async function writeTexts<Item>(
  assembly: Assembly<Item>,
  appender: BatchedAppender,
  paths: readonly string[],
): Promise<void> {
  const { format, options, run, files, headings } = assembly;
  const { encoding } = format;

  for (const file of files) {
    const header = await linesOf(options.header, file, run);
    const head = encoding.byteOrderMark + format.head(header, headings);
    appender.add(paths[file.index]!, encodeOrThrow(head, encoding, `header of ${file.name}`));
    await appender.writeIfFull();
  }
  for await (const chunk of assembly.chunks) {
    const data = await chunk.data();
    let offset = 0;
    for (const [fileIndex, , byteCount, columnCount] of chunk.index.blocks) {
      const rows = data.subarray(offset, offset + byteCount);
      offset += byteCount;
      appender.add(paths[fileIndex]!, widenRows(rows, columnCount, assembly));
    }
    await appender.writeIfFull();
  }
  for (const file of files) {
    const footer = await linesOf(options.footer, file, run);
    appender.add(paths[file.index]!, encodeOrThrow(format.tail(footer), encoding, `footer of ${file.name}`));
    await appender.writeIfFull();
  }
  await appender.flush();
}

/** Adds empty cells to rows that were written before the last columns appeared, if the format needs that. */
function widenRows<Item>(rows: Buffer, columnCount: number, { format, headings }: Assembly<Item>): Buffer {
  if (columnCount >= headings.length || !format.widen) {
    return rows;
  }
  const widened = format.widen(format.encoding.decode(rows), columnCount, headings.length);
  return widened ? encodeOrThrow(widened, format.encoding, 'rows') : rows;
}

/** The lines of a header or a footer. */
async function linesOf(text: FileText = [], { name, part, count }: FilePart, run: StepRun): Promise<string[]> {
  const lines = typeof text === 'function' ? await text({ name, part, count, run }) : text;
  return [lines].flat();
}

function encodeOrThrow(text: string, encoding: OutputEncoding, section: string): Buffer {
  const bytes = encoding.encode(text);
  if (!bytes) {
    throw new FatalError(`In the ${section}, ${findUnencodable(text, encoding).message}.`);
  }
  return bytes;
}
