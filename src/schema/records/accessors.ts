import { isInstanceOf } from '../../core/realms.js';

/*
 * Fast getters and setters for properties whose names are known only at run time.
 *
 * In a loop over columns, `item[name]` is a single piece of code that sees every name, so V8 has to look each one up
 * in a table. A function that is compiled for one name lets V8 remember where that property is stored. The name is
 * passed to that function as a value, and is never part of its source.
 */

type Properties = Record<string, unknown>;
export type Getter = (item: object) => unknown;
export type Setter = (item: object, value: unknown) => void;

/** Each compiled function takes kilobytes, and V8 looks up the properties of so wide an object in a table anyway. */
const MAX_COMPILED_COLUMNS = 256;

let compiledCount = 0;

/** Returns a function that reads the property `name` of an item. `columnIndex` is its place among the columns. */
export function getterOf(name: string, columnIndex = 0): Getter {
  return compile<Getter>('(item) => item[name]', name, columnIndex) ?? ((item) => (item as Properties)[name]);
}

/** Returns a function that assigns to the property `name` of an item. */
export function setterOf(name: string, columnIndex = 0): Setter {
  const uncompiled: Setter = (item, value) => {
    (item as Properties)[name] = value;
  };
  return compile<Setter>('(item, value) => { item[name] = value; }', name, columnIndex) ?? uncompiled;
}

/** Returns undefined for a late column, and where Node runs with `--disallow-code-generation-from-strings`. */
function compile<Accessor>(source: string, name: string, columnIndex: number): Accessor | undefined {
  if (columnIndex >= MAX_COMPILED_COLUMNS) {
    return undefined;
  }
  // V8 shares what it has learnt between functions of the same source, so a number in a comment makes each differ.
  const body = `'use strict'; return ${source}; // ${compiledCount}`;
  compiledCount++;
  try {
    // eslint-disable-next-line @typescript-eslint/no-implied-eval
    const createAccessor = new Function('name', body) as (name: string) => Accessor;
    return createAccessor(name);
  } catch (error) {
    if (isInstanceOf(error, EvalError)) {
      return undefined;
    }
    throw error;
  }
}
