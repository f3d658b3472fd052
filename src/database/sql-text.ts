import { FatalError } from '../core/errors.js';
import type { Dialect } from './dialect.js';

/** SQL with its values kept apart from its text. */
export type Sql<Value = unknown> = readonly (string | { readonly value: Value })[];

export function joinSql<Value>(parts: readonly Sql<Value>[], separator: string): Sql<Value> {
  return parts.flatMap((part, index) => (index === 0 ? part : [separator, ...part]));
}

/** With a `?` for each value. */
export function positional<Value>(sql: Sql<Value>): { text: string; values: Value[] } {
  const values = sql.flatMap((piece) => (typeof piece === 'string' ? [] : [piece.value]));
  return { text: sql.map((piece) => (typeof piece === 'string' ? piece : '?')).join(''), values };
}

/** With `$1`, `$2` and so on. A value that is used twice has one number, so that one use can tell its type. */
export function numbered<Value>(sql: Sql<Value>): { text: string; values: Value[] } {
  const slots = [...new Set(sql.filter((piece) => typeof piece !== 'string'))];
  const text = sql.map((piece) => (typeof piece === 'string' ? piece : `$${slots.indexOf(piece) + 1}`)).join('');
  return { text, values: slots.map(({ value }) => value) };
}

/** Quotes, comments and casts, in which a colon names no parameter. */
const OPAQUE = {
  postgres:
    /(?<!\w)[eE]'(?:[^'\\]|\\[^]|'')*'|'[^']*'|"[^"]*"|(?<!\w)\$(?<tag>[A-Za-z_]\w*|)\$[^]*?\$\k<tag>\$|--.*|::/,
  mysql: /'(?:[^'\\]|\\[^])*'|"(?:[^"\\]|\\[^])*"|`[^`]*`|--\s.*|#.*/,
  sqlite: /'[^']*'|"[^"]*"|`[^`]*`|\[[^\]]*\]|--.*/,
};

/** Cuts text at its `:name` and `:...name` parameters. The values are their names. */
export function parseNamed(text: string, { name }: Dialect): Sql<{ name: string; isList: boolean }> {
  const pattern = new RegExp(`${OPAQUE[name].source}|/\\*[^]*?\\*/|:(?<list>\\.{3})?(?<name>[A-Za-z_]\\w*)`, 'g');
  const pieces: Sql<{ name: string; isList: boolean }>[number][] = [];
  let end = 0;
  for (const { 0: match, index, groups } of text.matchAll(pattern)) {
    if (groups?.name === undefined) continue;
    pieces.push(text.slice(end, index), { value: { name: groups.name, isList: groups.list !== undefined } });
    end = index + match.length;
  }
  // The line end closes a last comment, so that the text can be put inside other SQL.
  return [...pieces, `${text.slice(end).trimEnd().replace(/;$/, '')}\n`];
}

export function bindNamed(text: string, parameters: object | undefined, dialect: Dialect): Sql {
  const given = new Map(Object.entries(parameters ?? {}).map(([name, value]) => [name, { value: value as unknown }]));
  return parseNamed(text, dialect).flatMap((piece): Sql => {
    if (typeof piece === 'string') return [piece];
    const { name, isList } = piece.value;
    const slot = given.get(name);
    if (slot?.value === undefined) throw new FatalError(`The SQL uses :${name}, but parameters has no value for it.`);
    if (!isList) return [slot];
    if (!Array.isArray(slot.value) || slot.value.length === 0) {
      throw new FatalError(`The parameter :...${name} must be a list of one value or more.`);
    }
    return joinSql(
      slot.value.map((value: unknown) => [{ value }]),
      ', ',
    );
  });
}
