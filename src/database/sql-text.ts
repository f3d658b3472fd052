import { FatalError } from '../core/errors.js';
import type { SqlSyntax } from './sql-syntax.js';

type SqlPiece<Value> = string | { readonly value: Value };

/** SQL with its values kept apart from its text. */
export type Sql<Value = unknown> = readonly SqlPiece<Value>[];

/** SQL as a driver takes it: text with placeholders, and their values. */
export interface DriverQuery<Value = unknown> {
  readonly text: string;
  readonly values: Value[];
}

/** A `:name` parameter, or a `:...name` parameter that spreads a list. */
interface NamedParameter {
  readonly name: string;
  readonly isList: boolean;
}

const BLOCK_COMMENT = /\/\*[^]*?\*\//;
/** MySQL runs what a comment holds after an exclamation mark. */
const IS_BLANK_COMMENT = /^(--|#|\/\*(?!M?!))/;
/** A semicolon before the end of a block, or inside the parentheses of a rule's actions. */
const INSIDE_BLOCK = /;\s*(END|UNTIL)\b|\bDO\s*(ALSO|INSTEAD)?\s*\([^]*;[^]*\)/i;
const NAMED_PARAMETER = /:(?<list>\.{3})?(?<name>[A-Za-z_]\w*)/;

/** Joins pieces of SQL, as `Array.join` joins strings. */
export function joinSql<Value>(parts: readonly Sql<Value>[], separator: string): Sql<Value> {
  return parts.flatMap((part, index) => (index === 0 ? part : [separator, ...part]));
}

/** Writes a `?` for each value. */
export function withPositionalPlaceholders<Value>(sql: Sql<Value>): DriverQuery<Value> {
  const text = sql.map((piece) => (typeof piece === 'string' ? piece : '?')).join('');
  const values = sql.flatMap((piece) => (typeof piece === 'string' ? [] : [piece.value]));
  return { text, values };
}

/** Cuts text at its `:name` and `:...name` parameters, which become the values of the result. */
export function parseNamedParameters(text: string, syntax: SqlSyntax): Sql<NamedParameter> {
  const alternatives = [syntax.textWithoutParameters, BLOCK_COMMENT, NAMED_PARAMETER];
  const pattern = new RegExp(alternatives.map(({ source }) => source).join('|'), 'g');
  const pieces: SqlPiece<NamedParameter>[] = [];
  let end = 0;
  for (const match of text.matchAll(pattern)) {
    const { name, list } = match.groups ?? {};
    if (name === undefined) {
      continue;
    }
    pieces.push(text.slice(end, match.index), { value: { name, isList: list !== undefined } });
    end = match.index + match[0].length;
  }
  const rest = text.slice(end).trimEnd().replace(/;$/, '');
  // The line end closes a last comment, so that the text can be put inside other SQL.
  return [...pieces, `${rest}\n`];
}

/**
 * Cuts a script at the semicolons between its statements, and leaves out those that are only comments. Text with a
 * block, such as a trigger's body, stays whole, since only the database can tell where a block ends.
 */
export function splitStatements(script: string, syntax: SqlSyntax): string[] {
  const opaque = new RegExp(`${syntax.textWithoutParameters.source}|${BLOCK_COMMENT.source}`, 'g');
  const skeleton = script.replace(opaque, (text) => (IS_BLANK_COMMENT.test(text) ? ' ' : '_').repeat(text.length));
  if (INSIDE_BLOCK.test(skeleton)) {
    return [script];
  }
  const statements = [...skeleton.matchAll(/[^;]+/g)].filter(([text]) => text.trim() !== '');
  if (statements.length <= 1) {
    return [script];
  }
  return statements.map(({ 0: text, index }) => script.slice(index, index + text.length));
}

/** Gives each named parameter in the text its value. All uses of a name share one piece, and so one placeholder. */
export function bindNamedParameters(text: string, parameters: object | undefined, syntax: SqlSyntax): Sql {
  const entries: [string, unknown][] = Object.entries(parameters ?? {});
  const piecesByName = new Map(entries.map(([name, value]) => [name, { value }]));
  return parseNamedParameters(text, syntax).flatMap((piece): Sql => {
    if (typeof piece === 'string') {
      return [piece];
    }
    const { name, isList } = piece.value;
    const bound = piecesByName.get(name);
    if (bound?.value === undefined) {
      throw new FatalError(`The SQL uses :${name}, but parameters has no value for it.`);
    }
    if (!isList) {
      return [bound];
    }
    if (!Array.isArray(bound.value) || bound.value.length === 0) {
      throw new FatalError(`The parameter :...${name} must be a list of one value or more.`);
    }
    const elements = bound.value.map((value: unknown) => [{ value }]);
    return joinSql(elements, ', ');
  });
}

/** Turns each value into a function that gives it, for `BulkWriter.runForEach`. Pieces that were shared stay shared. */
export function withConstantGetters(sql: Sql): Sql<() => unknown> {
  const converted = new Map(
    sql.map((piece) => [piece, typeof piece === 'string' ? piece : { value: () => piece.value }]),
  );
  return sql.map((piece) => converted.get(piece)!);
}
