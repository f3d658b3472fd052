import { inspect } from 'node:util';
import { causesOf, messageOf } from '../../core/errors.js';
import { isInstanceOf } from '../../core/realms.js';
import type { LogLine } from '../../repository/log-lines.js';

/** Each error of a chain is cut by itself, so that a long message leaves room for the frames and for the causes. */
const MAX_HEADING_WORDS = 200;
const FIRST_FRAME = /\n\s+at /;

/** The stack of an error, followed by those of its causes. An error's other properties are left out. */
export function stackOf(error: unknown): string | null {
  // A cause that is no error may be a whole request or response.
  const chain = causesOf(error).filter((cause) => isInstanceOf(cause, Error) || typeof cause === 'string');
  if (!isInstanceOf(error, Error)) {
    return null;
  }
  const withMembers = chain.flatMap((cause) =>
    isInstanceOf(cause, AggregateError)
      ? [cause, ...(cause.errors as unknown[]).filter((member) => isInstanceOf(member, Error))]
      : [cause],
  );
  return withMembers.map(ownStackOf).join('\nCaused by: ');
}

/** The text and the stack of what was passed to a method of Nest's logger. */
export function textOf(values: readonly unknown[]): Pick<LogLine, 'message' | 'stack'> {
  const [first, ...others] = values;
  const stackText = others.find((value) => typeof value === 'string' && FIRST_FRAME.test(value)) as string | undefined;
  const error = values.find((value) => isInstanceOf(value, Error));
  const shownValues = [first, ...others.filter((value) => value !== undefined && value !== stackText)];
  return { message: shownValues.map(toText).join(' '), stack: stackText ?? stackOf(error) };
}

function toText(value: unknown): string {
  if (typeof value === 'string') {
    return value;
  }
  if (isInstanceOf(value, Error)) {
    return messageOf(value);
  }
  return inspect(value, { depth: 4, breakLength: Infinity });
}

function ownStackOf(cause: Error | string): string {
  const stack = typeof cause === 'string' ? cause : (cause.stack ?? `${cause.name}: ${cause.message}`);
  const framesIndex = FIRST_FRAME.exec(stack)?.index ?? stack.length;
  // The cut falls between words, so that it leaves no part of a secret.
  const words = stack.slice(0, framesIndex).split(' ', MAX_HEADING_WORDS + 1);
  const heading = words.length > MAX_HEADING_WORDS ? [...words.slice(0, -1), '…'] : words;
  return heading.join(' ') + stack.slice(framesIndex);
}
