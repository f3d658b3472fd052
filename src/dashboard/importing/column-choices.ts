import type { Execution, Input } from '../api/types.js';

/** The file's column for each wanted one. Empty text means none. */
export type Choices = ReadonlyMap<string, string>;

export function choicesOf(columnMap: Readonly<Record<string, string>>): Choices {
  return new Map(Object.entries(columnMap).map(([column, wanted]) => [wanted, column]));
}

export function lacksColumns({ wanted, mapping }: Input): boolean {
  return wanted.some(({ name, required }) => required && !Object.values(mapping).includes(name));
}

/** Whether the user should look at the mapping before anything else. */
export function needsMapping(input: Input): boolean {
  return lacksColumns(input) || Object.keys(input.suggestedMap).length > 0 || input.columns.length === 0;
}

/** The `columnMap` that gives exactly these choices. It keeps the entries for other files' columns. */
export function columnMapOf(choices: Choices, input: Input, { parameters }: Execution): Record<string, unknown> {
  const given = parameters.columnMap ?? {};
  const earlier = Object.entries((typeof given === 'string' ? JSON.parse(given) : given) as object);
  const usedBefore = [...Object.keys(input.mapping), ...earlier.map(([column]) => column)];
  const leftOut = usedBefore.filter((column) => input.columns.includes(column)).map((column) => [column, '']);
  const chosen = [...choices].filter(([, column]) => column !== '').map(([wanted, column]) => [column, wanted]);
  return Object.fromEntries([...earlier, ...leftOut, ...chosen]) as Record<string, unknown>;
}
