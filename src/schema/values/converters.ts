import { Unreadable } from './convention.js';
import type { Converter, ConverterSettings } from './converter-types.js';
import { dateConverter, isoTextConverter } from './date-converter.js';
import type { Field, ScalarKind } from '../row-schema.js';
import { numberConverter } from './number-converter.js';

const TRUE_WORDS = 'true t yes y 1 1.0 on x ja j wahr waar oui vrai si sí sì sim verdadero verdadeiro vero'.split(' ');
const FALSE_WORDS = 'false f no n 0 0.0 off nein nee falsch onwaar non faux não falso'.split(' ');
const BOOLEANS = new Map([
  ...TRUE_WORDS.map((word) => [word, true] as const),
  ...FALSE_WORDS.map((word) => [word, false] as const),
]);

/** The first of these that a cell holds separates its elements. Otherwise commas do. */
const LIST_SEPARATORS = ['|', ';'];

/** Returns undefined for a field that takes the text as it is. */
export function converterFor(field: Field, settings: ConverterSettings): Converter | undefined {
  if (field.isIsoDateText) {
    return isoTextConverter(settings);
  }
  if (field.kind !== 'array') {
    return scalarConverter(field.kind, settings);
  }
  return listConverter(scalarConverter(field.elementKind ?? 'other', settings));
}

function scalarConverter(kind: ScalarKind, settings: ConverterSettings): Converter | undefined {
  if (kind === 'string' || kind === 'other') {
    return undefined;
  }
  if (kind === 'date') {
    return dateConverter(settings);
  }
  if (kind !== 'boolean') {
    return numberConverter(kind, settings);
  }
  return { convert: readBoolean };
}

function readBoolean(text: string): boolean | Unreadable {
  if (text === 'true' || text === 'false') {
    return text === 'true';
  }
  return BOOLEANS.get(text.toLowerCase()) ?? new Unreadable('is not true or false, yes or no');
}

/** Reads a cell that holds a JSON array, or elements with a separator between them. */
function listConverter(elementConverter: Converter | undefined): Converter {
  return {
    convert(text) {
      const parts = parseJsonList(text) ?? splitList(text);
      const values = parts.map((part) => convertElement(part, elementConverter));
      const unreadable = values.find((value) => value instanceof Unreadable);
      return unreadable ? new Unreadable(`has a part that ${unreadable.message}`) : values;
    },
  };
}

function convertElement(part: unknown, converter: Converter | undefined): unknown {
  if (Number.isInteger(part) && !Number.isSafeInteger(part)) {
    return new Unreadable('is too large to be exact');
  }
  if (typeof part !== 'string') {
    return part;
  }
  const text = part.trim();
  return converter && text ? converter.convert(text) : text;
}

function splitList(text: string): string[] {
  const separator = LIST_SEPARATORS.find((candidate) => text.includes(candidate)) ?? ',';
  return text.split(separator);
}

function parseJsonList(text: string): unknown[] | undefined {
  try {
    return text.startsWith('[') ? (JSON.parse(text) as unknown[]) : undefined;
  } catch {
    return undefined;
  }
}
