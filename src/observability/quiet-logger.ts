import type { LoggerService } from '@nestjs/common';
import { BatchLogger } from './batch-logger.js';

const START_UP_CONTEXTS = ['NestFactory', 'InstanceLoader', 'RoutesResolver', 'RouterExplorer', 'NestApplication'];

/**
 * A logger that leaves out the line that Nest writes for each module and route.
 * @param isCommandLine Also leaves out what the command line reports itself: runs that start and end, a failed start-up.
 */
export function quietLogger(format: 'text' | 'json', { isCommandLine = false } = {}): LoggerService {
  const silentContexts = new Set<unknown>(START_UP_CONTEXTS);
  if (isCommandLine) {
    silentContexts.add('Chunkwise');
  }

  // Nest passes the logger's context as the last argument.
  class QuietLogger extends BatchLogger {
    override log(message: unknown, ...rest: unknown[]): void {
      if (silentContexts.has(rest.at(-1))) {
        return;
      }
      super.log(message, ...rest);
    }

    override error(message: unknown, ...rest: unknown[]): void {
      if (isCommandLine && rest.at(-1) === 'ExceptionHandler') {
        return;
      }
      super.error(message, ...rest);
    }
  }

  // The command line diverts all logging to standard error.
  const stream = isCommandLine ? process.stderr : process.stdout;
  return new QuietLogger({ json: format === 'json', colors: format === 'text' && stream.isTTY === true });
}
