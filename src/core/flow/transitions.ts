import type { FlowNode, Target } from '../definition.js';

/** The target of the most specific pattern that matches, whatever the order they were written in. */
export function chooseTarget({ transitions }: FlowNode, exitCode: string): Target | undefined {
  const matching = transitions.filter(({ pattern }) => toRegExp(pattern).test(exitCode));
  return matching.sort((a, b) => bySpecificity(a.pattern, b.pattern))[0]?.target;
}

function toRegExp(pattern: string): RegExp {
  const escaped = pattern.replace(/[\\^$.+()[\]{}|]/g, '\\$&');
  return new RegExp(`^${escaped.replaceAll('*', '.*').replaceAll('?', '.')}$`, 'su');
}

/** Plain text, then fewer `?`, then more `*`; among equals the longer, then the earlier in the alphabet. */
function bySpecificity(a: string, b: string): number {
  const count = (pattern: string, wildcard: string) => pattern.split(wildcard).length - 1;
  const [starsA, starsB] = [count(a, '*'), count(b, '*')];
  const byWildcards = starsA > 0 && starsB > 0 ? starsB - starsA : starsA - starsB || count(a, '?') - count(b, '?');
  return byWildcards || b.length - a.length || (a < b ? -1 : 1);
}
