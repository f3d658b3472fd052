import type { StepRun } from '../../index.js';

/**
 * Whether version 0.1 has committed part of this step. The step then goes on by that version's rules for nulls and
 * types, so that the two parts of its file or table agree. A step that a later version begins notes so in its context.
 */
export function isBegunByFirstRelease({ stepContext, totals }: StepRun): boolean {
  const context: { keepsValues?: boolean } = stepContext;
  context.keepsValues ??= totals.records === 0;
  return !context.keepsValues;
}
