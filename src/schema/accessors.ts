/*
 * `item[name]` in a loop over columns is one place in the code that sees every name, so V8 looks each up in a table. A
 * function compiled for one name learns where its property lies. The name is passed to that function as a value, and
 * is never part of its source.
 */

type Properties = Record<string, unknown>;
export type Getter = (item: object) => unknown;
export type Setter = (item: object, value: unknown) => void;

let serial = 0;

export function getterOf(name: string): Getter {
  return compile<Getter>('(item) => item[name]', name) ?? ((item) => (item as Properties)[name]);
}

export function setterOf(name: string): Setter {
  return (
    compile<Setter>('(item, value) => { item[name] = value; }', name) ??
    ((item, value) => void ((item as Properties)[name] = value))
  );
}

/** Undefined where Node runs with `--disallow-code-generation-from-strings`. */
function compile<Accessor>(source: string, name: string): Accessor | undefined {
  try {
    // V8 shares what it has learnt between functions of the same source, hence the serial number.
    // eslint-disable-next-line @typescript-eslint/no-implied-eval
    const make = new Function('name', `'use strict'; return ${source}; // ${serial++}`) as (name: string) => Accessor;
    return make(name);
  } catch (error) {
    if (error instanceof EvalError) return undefined;
    throw error;
  }
}
