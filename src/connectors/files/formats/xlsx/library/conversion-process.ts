import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { fstatSync } from 'node:fs';
import { createRequire } from 'node:module';
import { text } from 'node:stream/consumers';
import { FatalError } from '../../../../../core/errors.js';
import { MAX_RECORD_LENGTH } from '../../csv/tokenizer.js';
import { damagedWorkbookError } from '../archive.js';
import { MAX_RANGES } from '../sheet-outline.js';
import { tooManyCharactersError } from '../sheet-rows.js';
import { convertWorkbook, type ConversionSettings, type ConvertedWorkbook } from './conversion.js';

const MIB = 1024 * 1024;
/** A small file gets less memory and time, so that a damaged one fails early. */
const HEAP_MIB = { base: 96, forEachMib: 64, max: 1024 };
const SECONDS = { base: 30, forEachMib: 5 };
const MAX_REASON_LENGTH = 200;

/** One workbook to convert. `input` and `output` are file descriptors. */
export interface Conversion {
  readonly fileName: string;
  readonly input: number;
  /** The size of the input once it is unpacked. */
  readonly unpackedSize: number;
  readonly output: number;
  readonly maxCharacters: number;
  readonly signal: AbortSignal;
}

type Outcome =
  { readonly result: ConvertedWorkbook | 'tooLarge' } | { readonly message: string; readonly code?: string };

/**
 * Runs the library in a child process, because it reads a workbook whole and without a pause. A worker thread would not
 * do: `--max-old-space-size` overrides its limit, and some failed allocations end the whole process.
 */
export async function convertInChildProcess(conversion: Conversion): Promise<ConvertedWorkbook> {
  const { fileName, input, output, maxCharacters, signal } = conversion;
  const size = Math.max(conversion.unpackedSize, fstatSync(input).size) / MIB;
  const heap = Math.min(HEAP_MIB.max, Math.ceil(HEAP_MIB.base + HEAP_MIB.forEachMib * size));
  const seconds = Math.ceil(SECONDS.base + SECONDS.forEachMib * size);
  const script = scriptOf({ maxCharacters, maxRowLength: MAX_RECORD_LENGTH, maxRanges: MAX_RANGES }, seconds);

  const child = spawn(process.execPath, [`--max-old-space-size=${heap}`, '--eval', script], {
    stdio: [input, 'ignore', 'ignore', output, 'pipe'],
    // The child needs neither the server's secrets nor its NODE_OPTIONS.
    env: { TZ: 'UTC', LD_LIBRARY_PATH: process.env.LD_LIBRARY_PATH },
    signal,
    killSignal: 'SIGKILL',
    windowsHide: true,
  });
  const [answer] = await Promise.all([text(child.stdio[4] as NodeJS.ReadableStream), once(child, 'close')]).catch(
    (error: unknown) => {
      signal.throwIfAborted();
      throw error;
    },
  );
  if (child.exitCode !== 0) {
    throw new FatalError(
      `${fileName} is damaged, or needs more than the limit of ${heap} MiB of memory to be read. Save it as xlsx or CSV.`,
    );
  }
  const outcome = JSON.parse(answer) as Outcome;
  if (!('result' in outcome)) {
    throw conversionError(fileName, outcome, seconds);
  }
  if (outcome.result === 'tooLarge') {
    throw tooManyCharactersError(fileName, maxCharacters);
  }
  return outcome.result;
}

/** The child keeps the time itself, so that it also ends when the server has been killed. It answers on descriptor 4. */
function scriptOf(settings: ConversionSettings, seconds: number): string {
  const library = createRequire(import.meta.url).resolve('@e965/xlsx');
  return `
    const convert = () =>
      (${convertWorkbook.toString()})(require(${JSON.stringify(library)}), require('node:fs'), ${JSON.stringify(settings)});
    let outcome;
    try {
      outcome = { result: require('node:vm').runInNewContext('convert()', { convert }, { timeout: ${seconds * 1000} }) };
    } catch (error) {
      outcome = { message: String(error?.message ?? error), code: error?.code };
    }
    new (require('node:net').Socket)({ fd: 4, readable: false }).end(JSON.stringify(outcome));`;
}

function conversionError(fileName: string, { message, code }: { message: string; code?: string }, seconds: number) {
  if (code === 'ERR_SCRIPT_EXECUTION_TIMEOUT') {
    return new FatalError(
      `${fileName} is damaged, or needs more than the limit of ${seconds} s to be read. Save it as xlsx or CSV.`,
    );
  }
  if (code === 'ENOSPC' || code === 'EDQUOT') {
    return new FatalError(`${fileName} cannot be read, because the folder for temporary files is full.`);
  }
  if (/password|encrypt/i.test(message)) {
    return passwordError(fileName);
  }
  return damagedWorkbookError(fileName, new Error(message.replace(/\p{Cc}/gu, ' ').slice(0, MAX_REASON_LENGTH)));
}

export function passwordError(fileName: string): FatalError {
  return new FatalError(`${fileName} is a workbook with a password, which cannot be read. Save it without one.`);
}
