import { FatalError, messageOf } from '../core/errors.js';
import { isInstanceOf } from '../core/realms.js';

/** The code of an error from the operating system, such as `ENOENT`. */
export function codeOf(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}

/** Makes a handler for `.catch` that turns errors with the given codes into `undefined`, and throws any other. */
export function ignoring(...codes: string[]): (error: unknown) => undefined {
  return (error) => {
    if (!codes.includes(codeOf(error) ?? '')) {
      throw error;
    }
  };
}

/** Runs file work so that a disk error says which action failed, and can never be taken for a bad record. */
export async function withFatalDiskErrors<Result>(action: string, work: () => Promise<Result>): Promise<Result> {
  try {
    return await work();
  } catch (error) {
    const isSystemError = isInstanceOf(error, Error) && 'syscall' in error;
    if (!isSystemError) {
      throw error;
    }
    const isDiskFull = codeOf(error) === 'ENOSPC' || codeOf(error) === 'EDQUOT';
    const reason = isDiskFull ? 'the disk is full. Free some space and restart the execution.' : messageOf(error);
    throw new FatalError(`Cannot ${action}: ${reason}`, { cause: error });
  }
}
