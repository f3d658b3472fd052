import { createHash } from 'node:crypto';
import { FatalError } from '../../../core/errors.js';
import { EventLoopYielder } from '../../../core/event-loop-yielder.js';
import { isPlainObject } from '../../../core/json.js';
import type { StepRun } from '../../../core/run.js';
import type { ItemWriter } from '../../../core/writer.js';
import { withSuffix } from '../../../storage/file-names.js';
import { instanceFilesOf, publishFiles } from '../../../storage/run-files.js';
import type { Spool, SpoolEnd } from '../../../storage/spool.js';
import { withFatalDiskErrors } from '../../../storage/system-errors.js';
import { assemble } from './assemble.js';
import { ChunkBuffer, isOneFile } from './chunk-buffer.js';
import { Columns, type ColumnOptions, readsLeadingFields, toColumn } from './columns.js';
import type { OutputFormat, OutputFileOptions } from './output-format.js';
import { FileSet, type ChunkIndex, type FilePart } from './file-set.js';

const DEFAULT_MAX_FILES = 100_000;
/** Larger chunks save next to nothing in commits. The step shortens those of wide records. */
const CHUNK_SIZE = 8000;
/** A chunk with more cells is rendered in slices, between which the event loop may run. */
const MAX_CELLS_AT_ONCE = 200_000;

/** The writer's checkpoint. `settings` is a hash of the options that must not change in the middle of a file. */
type Checkpoint = { readonly end: SpoolEnd | null; readonly settings: string };

/** What the writer holds between `open` and `close`. */
interface OpenState<Item> {
  readonly run: StepRun;
  readonly spool: Spool<ChunkIndex>;
  readonly fileSet: FileSet;
  readonly columns: Columns<Item>;
  /** The chunks in the spool, those from before a restart too. */
  chunkCount: number;
  /** The chunk that has not been flushed yet. */
  buffer?: ChunkBuffer<Item>;
}

/**
 * The writer behind every file format. A chunk is one append and one sync to a spool, however many files it touches,
 * and the files are put together from the spool when the step ends.
 */
export function spooledWriter<Item>(
  format: OutputFormat<Item>,
  givenOptions: OutputFileOptions<Item> & ColumnOptions<Item>,
): ItemWriter<Item> {
  const options = { ...givenOptions, name: givenOptions.name ?? `output.${format.extension}` };
  const { name, maxItems, maxBytes, maxFiles = DEFAULT_MAX_FILES } = options;
  checkLimits({ maxItems, maxBytes, maxFiles });
  const { extension, encoding } = format;
  const fixedName = typeof name === 'string' ? name : null;
  const label = fixedName ?? `the .${extension} files`;
  const settingsHash = createHash('sha256')
    .update(JSON.stringify([extension, encoding.name, format.settings, options.columns !== undefined]))
    .digest('base64url');
  const rollsOver = (maxItems ?? maxBytes) !== undefined;
  const isOneFilePerItem = maxItems === 1 && fixedName === null;
  const isNumbered = rollsOver && !isOneFilePerItem;

  let openState: OpenState<Item> | undefined;

  function requireOpen(): OpenState<Item> {
    if (!openState) {
      throw new FatalError(`The writer of ${label} is not open. A wrapper must pass open() on to it.`);
    }
    return openState;
  }

  function wantedNameOf(file: FilePart): string {
    const defaultName = isNumbered ? withSuffix(file.name, `-${file.part}`) : file.name;
    return options.partName?.(file.name, file.part) ?? defaultName;
  }

  /** A writer that got no items still makes one empty file, unless its files are named after the items. */
  function filesToPublish({ chunkCount, fileSet }: OpenState<Item>): readonly FilePart[] {
    if (chunkCount > 0) {
      return fileSet.files;
    }
    return fixedName === null ? [] : [new FileSet(1).begin(fixedName)];
  }

  const writer: ItemWriter<Item, Checkpoint> = {
    chunkSize: CHUNK_SIZE,

    async open(checkpoint, run) {
      if (checkpoint?.end && checkpoint.settings !== settingsHash) {
        throw new FatalError(`The format or encoding of ${label} has changed since it was begun. Change it back.`);
      }
      const state: OpenState<Item> = {
        run,
        spool: instanceFilesOf(run).openSpool(run.streamKey, checkpoint?.end ?? null),
        fileSet: new FileSet(maxFiles),
        columns: new Columns<Item>(options.columns),
        chunkCount: 0,
      };
      await withFatalDiskErrors(`resume ${label}`, () => restoreFromSpool(state));
      openState = state;
    },

    async write(items, { transaction }) {
      const state = requireOpen();
      const { run, fileSet, columns } = state;
      state.buffer ??= new ChunkBuffer(format, options, fileSet, columns);
      await columns.resolveListed(run);
      const warn = (message: string) => run.warn(`${label}: ${message}`);
      const yielder = new EventLoopYielder();
      for (const slice of slicesOf(items, columns)) {
        if (yielder.isDue) {
          await yielder.pause();
        }
        state.buffer.add(slice, transaction, warn);
      }
    },

    acceptsEncoding(rowEncoding) {
      const { columns = [] } = options;
      // Columns that a function gives are known too late. If they turn out not to fit, the rows are decoded.
      const listed = typeof columns === 'function' ? [] : columns.map((column, index) => toColumn(column, index));
      // A copy of this writer that has another `write` or a `deliver` wants to see the items.
      const isUnwrapped = this.write === ownWrite && this.deliver === undefined;
      const isAccepted = format.transcoder?.accepts(rowEncoding) ?? false;
      return isAccepted && isUnwrapped && isOneFile(options) && readsLeadingFields(listed, rowEncoding.columns);
    },

    async flush() {
      const state = requireOpen();
      const { buffer } = state;
      if (!buffer?.data.length) {
        return;
      }
      await withFatalDiskErrors(`write ${label}`, () => state.spool.append(buffer.index, buffer.data));
      state.buffer = undefined;
      state.chunkCount++;
    },

    checkpoint: () => ({ end: requireOpen().spool.end, settings: settingsHash }),

    async finish() {
      const state = requireOpen();
      const { run, spool, columns, chunkCount } = state;
      if (chunkCount === 0) {
        await columns.resolveListed(run);
      }
      const files = filesToPublish(state);
      await withFatalDiskErrors(`complete ${label}`, () =>
        publishFiles(run, chunkCount, async (pathOf) => {
          await assemble({ format, options, run, files, headings: columns.headings, chunks: spool.frames() }, pathOf);
          return { names: files.map(wantedNameOf) };
        }),
      );
      const { capacity } = format;
      if (capacity !== undefined && files.some(({ previous }) => previous?.count === capacity)) {
        run.warn(`${label}: one file holds at most ${capacity} items, so the rest are in further files`);
      }
    },

    async close() {
      const state = openState;
      openState = undefined;
      await state?.spool.close();
    },
  };
  const ownWrite = writer.write;
  return writer;
}

/** Cuts a chunk of wide rows into slices. Before there are columns, the first item tells the width. */
function slicesOf<Item>(items: readonly Item[], columns: Columns<Item>): (readonly Item[])[] {
  const [first] = items;
  const width = columns.list.length || (isPlainObject(first) ? Object.keys(first).length : 1);
  if (items.length * width <= MAX_CELLS_AT_ONCE) {
    return [items];
  }
  const size = Math.ceil(MAX_CELLS_AT_ONCE / width);
  return Array.from({ length: Math.ceil(items.length / size) }, (_, index) =>
    items.slice(index * size, (index + 1) * size),
  );
}

function checkLimits(limits: Record<string, number | undefined>): void {
  for (const [option, value] of Object.entries(limits)) {
    const isValid = value === undefined || (Number.isInteger(value) && value > 0);
    if (!isValid) {
      throw new FatalError(`${option} must be a whole number from 1 up.`);
    }
  }
}

/** Rebuilds the files, their totals and the columns from the indexes of the committed chunks. */
async function restoreFromSpool<Item>(state: OpenState<Item>): Promise<void> {
  for await (const { index } of state.spool.frames()) {
    for (const name of index.names) {
      state.fileSet.begin(name);
    }
    for (const block of index.blocks) {
      state.fileSet.addToTotals(block);
    }
    state.columns.add(index.headings);
    state.chunkCount++;
  }
}
