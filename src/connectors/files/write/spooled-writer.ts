import { createHash } from 'node:crypto';
import { FatalError } from '../../../core/errors.js';
import type { StepRun } from '../../../core/run.js';
import type { ItemWriter } from '../../../core/writer.js';
import { withSuffix } from '../../../storage/file-names.js';
import { instanceFilesOf, publishFiles } from '../../../storage/run-files.js';
import type { Spool, SpoolEnd } from '../../../storage/spool.js';
import { withFatalDiskErrors } from '../../../storage/system-errors.js';
import { assemble } from './assemble.js';
import { ChunkBuffer } from './chunk-buffer.js';
import { Columns, type ColumnOptions } from './columns.js';
import type { OutputFormat, OutputFileOptions } from './output-format.js';
import { FileSet, type ChunkIndex, type FilePart } from './file-set.js';

type State = { readonly end: SpoolEnd | null; readonly settings: string };

/** Everything that one `open` builds up. */
interface Opening<Item> {
  readonly run: StepRun;
  readonly spool: Spool<ChunkIndex>;
  readonly set: FileSet;
  readonly columns: Columns<Item>;
  chunks: number;
  buffer?: ChunkBuffer<Item>;
}

/**
 * The writer behind every file format. A chunk is one append and one sync to a spool, however many files it touches,
 * and the files are put together from the spool when the step ends.
 */
export function spooledWriter<Item>(
  format: OutputFormat<Item>,
  given: OutputFileOptions<Item> & ColumnOptions<Item>,
): ItemWriter<Item> {
  const options = { ...given, name: given.name ?? `output.${format.extension}` };
  const { name, maxItems, maxBytes, maxFiles = 100_000 } = options;
  for (const [option, value = 1] of Object.entries({ maxItems, maxBytes, maxFiles })) {
    if (!(Number.isInteger(value) && value > 0)) throw new FatalError(`${option} must be a whole number from 1 up.`);
  }
  const { extension, encoding } = format;
  const fixedName = typeof name === 'string' ? name : null;
  const label = fixedName ?? `the .${extension} files`;
  const settings = createHash('sha256')
    .update(JSON.stringify([extension, encoding.name, format.settings, options.columns !== undefined]))
    .digest('base64url');
  const isNumbered = (maxItems ?? maxBytes) !== undefined && !(maxItems === 1 && fixedName === null);
  const wantedName = (file: FilePart) =>
    options.partName?.(file.name, file.part) ?? (isNumbered ? withSuffix(file.name, `-${file.part}`) : file.name);

  let opening: Opening<Item> | undefined;
  const opened = () => {
    if (!opening) throw new FatalError(`The writer of ${label} is not open. A wrapper must pass open() on to it.`);
    return opening;
  };

  const writer: ItemWriter<Item, State> = {
    // With larger chunks, rows outlive V8's young generation, which costs more than the commits that they save.
    chunkSize: 8000,

    async open(state, run) {
      if (state?.end && state.settings !== settings) {
        throw new FatalError(`The format or encoding of ${label} has changed since it was begun. Change it back.`);
      }
      const spool = instanceFilesOf(run).openSpool<ChunkIndex>(run.streamKey, state?.end ?? null);
      const next = { run, spool, set: new FileSet(maxFiles), columns: new Columns<Item>(options.columns), chunks: 0 };
      await withFatalDiskErrors(`resume ${label}`, async () => {
        for await (const { index } of spool.frames()) {
          for (const each of index.names) next.set.begin(each);
          for (const block of index.blocks) next.set.count(block);
          next.columns.add(index.headings);
          next.chunks++;
        }
      });
      opening = next;
    },

    async write(items, { transaction }) {
      const now = opened();
      const { run, set, columns } = now;
      now.buffer ??= new ChunkBuffer(format, options, set, columns);
      await columns.settle(run);
      now.buffer.add(items, transaction, (message) => run.warn(`${label}: ${message}`));
    },

    async flush() {
      const now = opened();
      const { buffer } = now;
      if (!buffer?.data.length) return;
      await withFatalDiskErrors(`write ${label}`, () => now.spool.append(buffer.index, buffer.data));
      now.buffer = undefined;
      now.chunks++;
    },

    checkpoint: () => ({ end: opened().spool.end, settings }),

    async finish() {
      const { run, spool, set, columns, chunks } = opened();
      if (chunks === 0) await columns.settle(run);
      const empty = fixedName === null ? [] : [new FileSet(1).begin(fixedName)];
      const files = chunks > 0 ? set.files : empty;
      await withFatalDiskErrors(`complete ${label}`, () =>
        publishFiles(run, chunks, async (pathOf) => {
          await assemble({ format, options, run, files, headings: columns.headings, chunks: spool.frames() }, pathOf);
          return { names: files.map(wantedName) };
        }),
      );
      if (files.some(({ previous }) => previous?.count === (format.capacity ?? -1))) {
        run.warn(`${label}: one file holds at most ${format.capacity} items, so the rest are in further files`);
      }
    },

    async close() {
      const last = opening;
      opening = undefined;
      await last?.spool.close();
    },
  };
  return writer;
}
