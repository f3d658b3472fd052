import { FatalError } from '../../core/errors.js';
import type { CellReader } from '../values/cell-reader.js';
import type { Convention } from '../values/convention.js';

type Rows = readonly (readonly unknown[])[];

/** A file's rows from the first on, some at a time. It may be left before its end. */
export type RowBatches = AsyncIterable<Rows> | Iterable<Rows>;

/** The survey decides after each run of this many rows whether to read on. */
const ROWS_PER_CHECK = 1000;
/**
 * How many rows are searched for a column's first value, or for proof of a convention that could be assumed. There is
 * no limit for an ambiguous column in which nothing can be assumed.
 */
const SEARCH_LIMIT_ROWS = 50_000;

interface Column {
  readonly reader: CellReader;
  readonly convention: Convention;
}

/** Decides each column's convention before the first row is converted, so that all its rows are read alike. */
export async function surveyColumns(
  readers: readonly CellReader[],
  rows: () => RowBatches,
  saved: Readonly<Record<string, string | undefined>> | undefined,
  fileName: string,
): Promise<Record<string, string>> {
  const columns = readers.flatMap((reader) => {
    const { convention } = reader;
    return convention && !convention.configuredChoice ? [{ reader, convention }] : [];
  });
  if (saved) {
    for (const { reader, convention } of columns) {
      convention.choice = Object.hasOwn(saved, reader.name) ? saved[reader.name] : undefined;
    }
  } else if (columns.length > 0) {
    await observeRows(columns, rows());
    for (const { reader, convention } of columns) {
      const problem = convention.decide(unanimousChoice(columns, convention.notation.parameter));
      if (problem) {
        throw new FatalError(`${fileName}, ${reader.name}: ${problem}.`);
      }
    }
  }
  return Object.fromEntries(
    columns.flatMap(({ reader, convention }) => (convention.choice ? [[reader.name, convention.choice]] : [])),
  );
}

/** Shows rows to the columns' conventions until none of them needs more. */
async function observeRows(columns: readonly Column[], batches: RowBatches): Promise<void> {
  let undecided = columns;
  let rowCount = 0;
  for await (const rows of batches) {
    for (const cells of rows) {
      for (const { reader } of undecided) {
        reader.observe(cells[reader.index]);
      }
      rowCount++;
      if (rowCount % ROWS_PER_CHECK !== 0) {
        continue;
      }
      undecided = undecided.filter(({ convention }) => needsMoreRows(convention, rowCount));
      if (undecided.length === 0) {
        return;
      }
    }
  }
}

function needsMoreRows(convention: Convention, rowCount: number): boolean {
  if (rowCount < SEARCH_LIMIT_ROWS) {
    return convention.isAmbiguous || convention.observedCount === 0;
  }
  return convention.isAmbiguous && !convention.assumedChoice;
}

/** Returns the convention that the columns of one notation show, if they all show the same and none mixes both. */
function unanimousChoice(columns: readonly Column[], parameter: string): string | undefined {
  const conventions = columns
    .map(({ convention }) => convention)
    .filter(({ notation }) => notation.parameter === parameter);
  const [choice, ...otherChoices] = new Set(conventions.flatMap(({ observedChoice }) => observedChoice ?? []));
  if (choice === undefined || otherChoices.length > 0) {
    return undefined;
  }
  return conventions[0]?.notation.alternatives.includes(choice) ? choice : undefined;
}
