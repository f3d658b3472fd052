import type { InputReport } from '../../../core/inputs.js';
import type { StepRun, StoredFile } from '../../../core/run.js';
import { attemptOf } from '../../../core/step/step-attempt.js';
import { uniqueNames } from '../../../schema/records/column-names.js';
import type { RowOptions } from '../../../schema/row-options.js';
import type { RowSchema } from '../../../schema/row-schema.js';
import { columnTargetsOf, type ColumnTargets } from '../../../schema/rows/column-map.js';
import { findCandidateColumns } from '../../../schema/rows/column-matching.js';
import { suggestColumns } from '../../../schema/rows/suggest-columns.js';
import { headingOf, wantedColumnsOf } from '../../../schema/rows/wanted-columns.js';
import { showBadBytes } from '../text/bad-bytes.js';

export const SAMPLE_ROWS = 5;
const MAX_CELL_LENGTH = 80;
/** Every view of an execution holds its inputs, so the names and the sample are each cut at about this length. */
const MAX_LENGTH = 16_000;

/** What a reader has found out about its file so far. */
export interface InputFindings {
  readonly sheets?: readonly string[];
  readonly sheet?: string;
  readonly columns?: readonly string[];
  readonly firstRecords?: readonly (readonly string[])[];
  readonly schema?: RowSchema;
}

/** Tells the run what a file holds. Readers call it before each step that may fail, so that a failed run shows it too. */
export function describeInput(
  run: StepRun,
  { name, sha256 }: Pick<StoredFile, 'name' | 'sha256'>,
  options: Pick<RowOptions, 'columnMap' | 'requiredColumns'>,
  { sheets = [], sheet, columns: header = [], firstRecords = [], schema }: InputFindings,
): void {
  const notes = attemptOf(run)?.notes;
  if (!notes) {
    return;
  }
  const columns = takeWhileShort(uniqueNames(header), (column) => column.length + 1);
  const rows = firstRecords.slice(0, SAMPLE_ROWS).map((cells) => columns.map((_, index) => shorten(cells[index])));
  const sample = takeWhileShort(rows, (cells) => cells.join(',').length);
  const targets = columnTargetsOf(options.columnMap);
  const wanted = schema ? wantedColumnsOf(schema, options.requiredColumns) : [];
  const { mapping, suggestedMap } = mapColumns(schema, header.slice(0, columns.length), sample, targets);
  const mappedNames = Object.values(mapping);
  const isComplete = columns.length > 0 && wanted.every((each) => !each.required || mappedNames.includes(each.name));
  notes.describeInput({
    file: name,
    sha256,
    sheets: takeWhileShort(sheets, (each) => each.length + 1),
    sheet: sheet ?? null,
    columns,
    sample,
    wanted,
    mapping,
    suggestedMap,
    acceptedMap: isComplete && targets.size > 0 ? toMap(targets, columns) : undefined,
  });
}

function mapColumns(
  schema: RowSchema | undefined,
  header: readonly string[],
  sample: readonly (readonly string[])[],
  targets: ColumnTargets,
): Pick<InputReport, 'mapping' | 'suggestedMap'> {
  const columns = uniqueNames(header);
  if (!schema) {
    const kept = columns.filter((column) => targets.get(column) !== null);
    const mapping = Object.fromEntries(kept.map((column) => [column, targets.get(column) ?? column]));
    return { mapping, suggestedMap: {} };
  }
  const candidates = findCandidateColumns(schema, header);
  const matches = candidates.filter(({ indexes }) => indexes.length === 1);
  const mapping = Object.fromEntries(matches.map(({ field, indexes }) => [columns[indexes[0]!]!, headingOf(field)]));
  const freeFields = candidates.filter(({ indexes }) => indexes.length === 0).map(({ field }) => field);
  const freeColumns = columns
    .map((name, index) => ({ name, cells: sample.map((cells) => cells[index]!) }))
    .filter(({ name }) => !Object.hasOwn(mapping, name) && !targets.has(name));
  const guesses = suggestColumns(freeFields, freeColumns);
  return { mapping, suggestedMap: guesses.length > 0 ? toMap(new Map([...targets, ...guesses]), columns) : {} };
}

/** The targets of these columns, as a value for `columnMap`. */
function toMap(targets: ColumnTargets, columns: readonly string[]): Record<string, string> {
  const mapped = columns.filter((column) => targets.has(column));
  return Object.fromEntries(mapped.map((column) => [column, targets.get(column) ?? '']));
}

function takeWhileShort<Item>(items: readonly Item[], lengthOf: (item: Item) => number): Item[] {
  const taken: Item[] = [];
  let length = 0;
  for (const item of items) {
    length += lengthOf(item);
    if (length > MAX_LENGTH) {
      break;
    }
    taken.push(item);
  }
  return taken;
}

function shorten(cell = ''): string {
  const start = showBadBytes(cell.slice(0, MAX_CELL_LENGTH)).toWellFormed();
  return cell.length > MAX_CELL_LENGTH ? `${start}…` : start;
}
