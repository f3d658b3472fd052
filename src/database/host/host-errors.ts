import { causesOf, FatalError, RecordError } from '../../core/errors.js';
import { translateDriverError } from '../driver-errors.js';

const SQL_STATE = /^[\dA-Z]{5}$/;

/** Where Prisma keeps what is left of the error of `pg`. */
interface PrismaError {
  readonly meta?: {
    readonly driverAdapterError?: { cause?: { originalCode?: string; originalMessage?: string; detail?: string } };
  };
}

/** Like `translateDriverError`, also where a library or the host has wrapped the driver's error in one of its own. */
export function translateHostError(error: unknown): unknown {
  for (const cause of causesOf(error)) {
    if (cause instanceof FatalError || cause instanceof RecordError) {
      break;
    }
    const driverError = restoreFromPrisma(cause) ?? cause;
    const translated = translateDriverError(driverError);
    if (translated !== driverError) {
      // A rule that names the host's class of error finds it among the causes.
      return Object.assign(translated as Error, { cause: error });
    }
  }
  return error;
}

function restoreFromPrisma(error: unknown): Error | undefined {
  const original = (error as PrismaError | undefined)?.meta?.driverAdapterError?.cause ?? {};
  const { originalCode: code = '', originalMessage, detail } = original;
  if (!SQL_STATE.test(code)) {
    return undefined;
  }
  return Object.assign(new Error(originalMessage), { code, severity: 'ERROR', detail });
}
