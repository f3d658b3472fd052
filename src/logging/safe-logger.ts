import { Logger } from '@nestjs/common';
import { isInstanceOf } from '../core/realms.js';
import { redactProcessSecrets } from './process-secrets.js';

/** Control characters, and the two other characters that some viewers take for a line break. */
const UNSAFE_IN_LOG = /[\p{Cc}\u2028\u2029]/gu;

/** Shows line breaks and other control characters as escapes, so that a user's text cannot begin a line of the log. */
export function escapeForLog(text: string): string {
  return text.replace(UNSAFE_IN_LOG, (character) => {
    return character === '\n' ? '\\n' : `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  });
}

/** Writes Chunkwise's own lines to the application's logger. Messages may quote users' files, parameters and secrets. */
export class SafeLogger {
  private readonly logger = new Logger('Chunkwise');

  log(message: string): void {
    this.logger.log(toSafeLine(message));
  }

  warn(message: string): void {
    this.logger.warn(toSafeLine(message));
  }

  /** Logs the stack of `error` too, if it has one. */
  error(message: string, error?: unknown): void {
    if (isInstanceOf(error, Error) && error.stack) {
      const stack = escapeStack(redactProcessSecrets(error.stack), redactProcessSecrets(error.message));
      this.logger.error(toSafeLine(message), stack);
    } else {
      this.logger.error(toSafeLine(message));
    }
  }
}

/** Secrets go first, because an escape would change their spelling. */
function toSafeLine(message: string): string {
  return escapeForLog(redactProcessSecrets(message));
}

/** A stack repeats its error's message. That part is kept on one line, and only the frames after it begin lines. */
function escapeStack(stack: string, message: string): string {
  const messageIndex = stack.indexOf(message);
  const framesIndex = messageIndex < 0 ? 0 : messageIndex + message.length;
  const rest = stack.slice(framesIndex).split(/\n(?= {4}at )/);
  return escapeForLog(stack.slice(0, framesIndex)) + rest.map(escapeForLog).join('\n');
}
