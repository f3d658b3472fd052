import type { FlowNode, TransitionTarget } from '../definition.js';

/** Returns the target of the most specific pattern that matches an exit code. The order of the transitions does not matter. */
export function chooseTarget({ transitions }: FlowNode, exitCode: string): TransitionTarget | undefined {
  const matching = transitions.filter(({ pattern }) => patternToRegExp(pattern).test(exitCode));
  matching.sort((a, b) => compareSpecificity(a.pattern, b.pattern));
  return matching[0]?.target;
}

function patternToRegExp(pattern: string): RegExp {
  const escaped = pattern.replace(/[\\^$.+()[\]{}|]/g, '\\$&');
  return new RegExp(`^${escaped.replaceAll('*', '.*').replaceAll('?', '.')}$`, 'su');
}

/** Sorts the more specific pattern first: by wildcards, then the longer one, then the earlier one in the alphabet. */
function compareSpecificity(a: string, b: string): number {
  const wildcardOrder = compareWildcards(a, b);
  if (wildcardOrder !== 0) {
    return wildcardOrder;
  }
  if (a.length !== b.length) {
    return b.length - a.length;
  }
  return a < b ? -1 : 1;
}

/** Patterns without `*` come first, those with fewer `?` before the others. Among patterns with `*`, more `*` come first. */
function compareWildcards(a: string, b: string): number {
  const starsInA = countOccurrences(a, '*');
  const starsInB = countOccurrences(b, '*');
  if (starsInA === 0 && starsInB === 0) {
    return countOccurrences(a, '?') - countOccurrences(b, '?');
  }
  if (starsInA > 0 && starsInB > 0) {
    return starsInB - starsInA;
  }
  return starsInA === 0 ? -1 : 1;
}

function countOccurrences(pattern: string, wildcard: string): number {
  return pattern.split(wildcard).length - 1;
}
