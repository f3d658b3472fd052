import type { Json } from '../../core/json.js';

/**
 * Writes a reader's positions as text that can be found again in a step's checkpoint. A reader cannot tell by itself how
 * much of what it has returned is being committed: the step may have read ahead, and `groupBy` holds records back. Such
 * wrappers nest the reader's state in their own, with the keys of the records that they have passed on since.
 * So both the state and the keys are marks, and the highest mark in a checkpoint is the committed position.
 */
export class PositionMarks {
  /** @param source Letters, digits and hyphens that no other reader of the step uses. */
  constructor(private readonly source: string) {}

  markOf(position: number): string {
    return `${this.source}@${position}`;
  }

  /** The highest position in a reader's state, or undefined if the state has none of these marks. */
  findIn(state: Json | undefined): number | undefined {
    const matches = JSON.stringify(state ?? null).matchAll(new RegExp(`${this.source}@(\\d+)`, 'g'));
    const positions = Array.from(matches, ([, digits]) => Number(digits));
    return positions.length > 0 ? Math.max(...positions) : undefined;
  }
}
