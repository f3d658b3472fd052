import type { LoggerService } from '@nestjs/common';
import { BatchLogger } from './batch-logger.js';

const START_UP = ['NestFactory', 'InstanceLoader', 'RoutesResolver', 'RouterExplorer', 'NestApplication'];

/**
 * Leaves out the line that Nest writes for each module and route.
 * @param ownNews False also leaves out what the command line says itself: runs that start and end, a failed start-up.
 */
export function quietLogger(format: 'text' | 'json', { ownNews = true } = {}): LoggerService {
  const silent = new Set<unknown>(ownNews ? START_UP : [...START_UP, 'Chunkwise']);
  return new (class extends BatchLogger {
    override log(message: unknown, ...rest: unknown[]): void {
      if (!silent.has(rest.at(-1))) super.log(message, ...rest);
    }

    override error(message: unknown, ...rest: unknown[]): void {
      if (ownNews || rest.at(-1) !== 'ExceptionHandler') super.error(message, ...rest);
    }
  })({
    json: format === 'json',
    colors: format === 'text' && (ownNews ? process.stdout : process.stderr).isTTY === true,
  });
}
