import { FatalError } from '../../../core/errors.js';
import type { Awaitable } from '../../../core/json.js';
import type { StepRun } from '../../../core/run.js';
import { getterOf } from '../../../schema/records/accessors.js';
import { MAX_COLUMNS } from '../../../schema/records/column-names.js';
import { columnsOf } from '../../../schema/records/column-order.js';
import { invalidValue } from './value-text.js';

/** A property of the item, or a path into one such as `address.city`. */
type FieldPath<Item> = [keyof Item] extends [never]
  ? string
  : (keyof Item & string) | `${keyof Item & string}.${string}`;

/** Where a column's values come from, and what it is called. */
export type ColumnSource<Item> =
  | { readonly field: FieldPath<Item>; readonly heading?: string }
  | { readonly value: (item: Item) => unknown; readonly heading: string };

/** A column of an output file. */
export type OutputColumn<Item> = FieldPath<Item> | ColumnSource<Item>;

/** Which columns a file has. */
export interface ColumnOptions<Item> {
  /** A function is called before the first item is written, or at the end if there is none. Default: all columns. */
  readonly columns?:
    | readonly OutputColumn<NoInfer<Item>>[]
    | ((run: StepRun) => Awaitable<readonly OutputColumn<NoInfer<Item>>[] | undefined>);
}

export interface Column<Item> {
  readonly heading: string;
  readonly get: (item: Item) => unknown;
  /** The property or path that `get` reads, unless the column is computed. */
  readonly field?: string;
}

/** The columns of an open writer: those that its options list, or else every property of the items so far. */
export class Columns<Item> {
  list: Column<Item>[] = [];
  isListed = false;
  private isResolved = false;
  private propertyNames = new Set<string>();

  constructor(private readonly option: ColumnOptions<Item>['columns']) {}

  get headings(): string[] {
    return this.list.map(({ heading }) => heading);
  }

  /** Adds columns by the names of their properties. */
  add(names: readonly string[]): void {
    for (const name of names) {
      this.propertyNames.add(name);
      this.list.push({ heading: name, field: name, get: propertyGetter(name, this.list.length) });
    }
  }

  /** Forgets all but the first `count` columns. */
  truncate(count: number): void {
    const removedColumns = this.list.splice(count);
    for (const { heading } of removedColumns) {
      this.propertyNames.delete(heading);
    }
  }

  /** Evaluates the `columns` option, the first time only. The columns must be those that earlier chunks were written with. */
  async resolveListed(run: StepRun): Promise<void> {
    if (this.isResolved) {
      return;
    }
    const listed = typeof this.option === 'function' ? await this.option(run) : this.option;
    if (listed) {
      if (listed.length === 0) {
        throw new FatalError('The list of columns is empty. Leave it out to write them all.');
      }
      const list = listed.map((column, index) => toColumn<Item>(column, index));
      const before = JSON.stringify(this.headings);
      const now = JSON.stringify(list.map(({ heading }) => heading));
      if (this.list.length > 0 && before !== now) {
        throw new FatalError(`The file was begun with the columns ${before}, not ${now}. Launch the job again.`);
      }
      this.list = list;
      this.isListed = true;
    }
    this.isResolved = true;
  }

  /** Refuses two columns with one heading. In a format that finds a value by its name, one would hide the other. */
  assertDistinct(): void {
    const seen = new Set<string>();
    for (const { heading } of this.list) {
      if (seen.has(heading)) {
        throw new FatalError(`Two columns have the heading "${heading}". Rename one of them.`);
      }
      seen.add(heading);
    }
  }

  /** Makes sure that every property of the items has a column. */
  addPropertiesOf(items: readonly Item[], mayAddColumns: boolean): void {
    let lastCheckedKeys: string[] = [];
    for (const item of items) {
      if (typeof item !== 'object' || item === null) {
        throw invalidValue(null, 'is a single value, without columns');
      }
      const keys = Object.keys(item);
      // Most items have the same keys as the one before, and need no further check.
      if (isPrefix(keys, lastCheckedKeys)) {
        continue;
      }
      const added = columnsOf(item).filter((name) => !this.propertyNames.has(name));
      if (added.length > 0 && this.list.length > 0 && !mayAddColumns) {
        throw invalidValue(added[0]!, 'is not a column of the first item. With maxBytes, list the columns');
      }
      if (this.list.length + added.length > MAX_COLUMNS) {
        throw invalidValue(null, `would give the file more than ${MAX_COLUMNS} columns`);
      }
      this.add(added);
      lastCheckedKeys = keys;
    }
  }
}

/** Whether the columns are the first of these properties, in their order. */
export function readsLeadingFields<Item>(columns: readonly Column<Item>[], fields: readonly string[]): boolean {
  return columns.length <= fields.length && columns.every(({ field }, index) => field === fields[index]);
}

function isPrefix(keys: readonly string[], longer: readonly string[]): boolean {
  for (let index = 0; index < keys.length; index++) {
    if (keys[index] !== longer[index]) {
      return false;
    }
  }
  return true;
}

/** Turns any form of a column option into a heading and a getter. */
export function toColumn<Item>(column: OutputColumn<Item>, index = 0): Column<Item> {
  if (typeof column === 'string') {
    return { heading: column, field: column, get: pathGetter(column, index) };
  }
  if ('value' in column) {
    return { heading: column.heading, get: column.value };
  }
  return { heading: column.heading ?? column.field, field: column.field, get: pathGetter(column.field, index) };
}

type Properties = Record<string, unknown>;

/** Reads one property. A name such as `constructor` is read only from the item itself, never from `Object.prototype`. */
function propertyGetter(name: string, columnIndex: number): (item: unknown) => unknown {
  if (!(name in Object.prototype)) {
    return getterOf(name, columnIndex) as (item: unknown) => unknown;
  }
  return (item) => (Object.hasOwn(item as Properties, name) ? (item as Properties)[name] : undefined);
}

/** Reads a path such as `address.city`. If the item has a property of exactly that name, dots included, that is read. */
function pathGetter(path: string, columnIndex: number): (item: unknown) => unknown {
  const getWholeName = propertyGetter(path, columnIndex);
  if (!path.includes('.')) {
    return getWholeName;
  }
  const steps = path.split('.').map((name) => propertyGetter(name, columnIndex));
  return (item) => {
    if (Object.hasOwn(item as Properties, path)) {
      return getWholeName(item);
    }
    return steps.reduce((value, step) => (value === null || value === undefined ? undefined : step(value)), item);
  };
}
