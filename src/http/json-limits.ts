import { BatchRequestError } from '../launch/requests/request-error.js';

const MAX_VALUES = 100_000;
/** The time that class-transformer takes for an object grows with the square of its keys. */
const MAX_KEYS = 2000;
const MAX_DEPTH = 100;

/** Refuses parsed JSON from a request whose validation would hold up the server, or overflow the stack. */
export function checkJsonLimits(json: unknown): void {
  let valueCount = 0;
  const visit = (value: unknown, depth: number): void => {
    valueCount++;
    if (valueCount > MAX_VALUES) {
      throw tooLarge(`has more than ${MAX_VALUES} values`);
    }
    if (typeof value !== 'object' || value === null) {
      return;
    }
    if (depth > MAX_DEPTH) {
      throw tooLarge(`is nested more than ${MAX_DEPTH} deep`);
    }
    const members = Object.values(value);
    if (!Array.isArray(value) && members.length > MAX_KEYS) {
      throw tooLarge(`has an object with more than ${MAX_KEYS} keys`);
    }
    for (const member of members) {
      visit(member, depth + 1);
    }
  };
  visit(json, 1);
}

function tooLarge(problem: string): BatchRequestError {
  return new BatchRequestError('too-large', `The JSON ${problem}. Send less in the parameters, and data as a file.`);
}
