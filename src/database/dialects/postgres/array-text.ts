/** Matches the bounds that may precede an array, an element in quotes, or one without. */
const ARRAY_PART =
  /^[^{]*=(?=\s*\{)|"((?:[^"\\]|\\[^])*)"|((?:[^\s{},"\\]|\\[^])(?:(?:[^{},"\\]|\\[^])*[^\s{},"\\])?)/g;
const ESCAPED_CHARACTER = /\\([^])/g;

/**
 * Replaces the elements of an array, to any depth, except its nulls. The array is one of JavaScript, or text in
 * PostgreSQL's notation, in which all else stays as it is.
 */
export function mapElements(array: unknown, replace: (element: unknown) => unknown): unknown {
  if (Array.isArray(array)) {
    return array.map((element: unknown) => {
      if (Array.isArray(element)) {
        return mapElements(element, replace);
      }
      return element === null || element === undefined ? element : replace(element);
    });
  }
  if (typeof array !== 'string') {
    return array;
  }
  return array.replace(ARRAY_PART, (part, quoted?: string, bare?: string) => {
    const element = (quoted ?? bare)?.replace(ESCAPED_CHARACTER, '$1');
    if (element === undefined || isNull(bare)) {
      return part;
    }
    const replacement = String(replace(element));
    return replacement === element ? part : `"${replacement.replace(/["\\]/g, '\\$&')}"`;
  });
}

/** Tells whether an array, of JavaScript or as text, has a null at any depth. */
export function hasNullElement(array: unknown): boolean {
  if (Array.isArray(array)) {
    return array.flat(Infinity).some((element) => element === null || element === undefined);
  }
  return typeof array === 'string' && [...array.matchAll(ARRAY_PART)].some(([, , bare]) => isNull(bare));
}

function isNull(bareElement: string | undefined): boolean {
  return bareElement?.toUpperCase() === 'NULL';
}
