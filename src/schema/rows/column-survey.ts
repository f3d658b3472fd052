import { FatalError } from '../../core/errors.js';
import type { CellReader } from '../values/cell-reader.js';
import type { Convention } from '../values/convention.js';

type Rows = readonly (readonly unknown[])[];

/** A file's rows from the first on, some at a time. It may be left before its end. */
export type RowBatches = AsyncIterable<Rows> | Iterable<Rows>;

const MIN_ROWS = 1000;
/** How far to look for a column's first value, or for proof of what may be presumed. Plain doubt has no limit. */
const PATIENT_ROWS = 50_000;

interface Column {
  readonly reader: CellReader;
  readonly convention: Convention;
}

/** Settles each column's convention before the first row is converted, so that all its rows are read alike. */
export async function surveyColumns(
  readers: readonly CellReader[],
  rows: () => RowBatches,
  saved: Readonly<Record<string, string | undefined>> | undefined,
  file: string,
): Promise<Record<string, string>> {
  const columns = readers.flatMap((reader) => {
    const { convention } = reader;
    return convention && !convention.given ? [{ reader, convention }] : [];
  });
  if (saved) for (const { reader, convention } of columns) convention.choice = saved[reader.name];
  else if (columns.length > 0) {
    await observe(columns, rows());
    for (const { reader, convention } of columns) {
      const doubt = convention.settle(agreedChoice(columns, convention.notation.parameter));
      if (doubt) throw new FatalError(`${file}, ${reader.name}: ${doubt}.`);
    }
  }
  return Object.fromEntries(
    columns.flatMap(({ reader, convention }) => (convention.choice ? [[reader.name, convention.choice]] : [])),
  );
}

async function observe(columns: readonly Column[], batches: RowBatches): Promise<void> {
  let count = 0;
  for await (const rows of batches) {
    for (const cells of rows) {
      for (const { reader } of columns) reader.observe(cells[reader.index]);
      if (++count % MIN_ROWS !== 0) continue;
      columns = columns.filter(({ convention: { inDoubt, presumed, seen } }) =>
        count < PATIENT_ROWS ? inDoubt || seen === 0 : inDoubt && !presumed,
      );
      if (columns.length === 0) return;
    }
  }
}

function agreedChoice(columns: readonly Column[], parameter: string): string | undefined {
  const alike = columns.map(({ convention }) => convention).filter(({ notation }) => notation.parameter === parameter);
  const [choice, ...others] = new Set(alike.flatMap(({ shown }) => shown ?? []));
  return others.length === 0 && alike[0]?.notation.rivals.includes(choice ?? '') ? choice : undefined;
}
