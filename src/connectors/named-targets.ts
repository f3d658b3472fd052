import { FatalError, messageOf } from '../core/errors.js';
import { isPlainObject } from '../core/json.js';

const DEFAULT_TIMEOUT_SECONDS = 30;

/** Places that are configured by name. They hold secrets: no message quotes a value, and logging this shows none. */
export class NamedTargets<Target> {
  readonly #targets = new Map<string, Target>();

  constructor(
    private readonly kind: string,
    configured: unknown,
    check: (value: unknown, name: string) => Target,
  ) {
    if (!isPlainObject(configured)) throw new FatalError(`${kind}s must be an object that holds each under its name.`);
    for (const [name, value] of Object.entries(configured)) {
      try {
        this.#targets.set(name, check(value, name));
      } catch (cause) {
        throw new FatalError(`${kind} "${name}": ${messageOf(cause)}.`, { cause });
      }
    }
  }

  /** The names that are configured. */
  get names(): string[] {
    return [...this.#targets.keys()];
  }

  get(name: string): Target {
    const target = this.#targets.get(name);
    if (target) return target;
    const known = this.names.length > 0 ? `Choose from: ${this.names.join(', ')}.` : 'None is configured.';
    throw new FatalError(`There is no ${this.kind} "${name}". ${known}`);
  }
}

export function settingsOf(value: unknown, known: readonly string[]): Record<string, unknown> {
  if (!isPlainObject(value)) throw new FatalError(`it must be an object with ${known.join(', ')}`);
  const unknown = Object.keys(value).find((key) => !known.includes(key));
  if (unknown !== undefined) throw new FatalError(`"${unknown}" is not one of ${known.join(', ')}`);
  return value;
}

export function checkTimeout(value: unknown, most: number): number {
  if (value === undefined) return DEFAULT_TIMEOUT_SECONDS;
  if (typeof value === 'number' && value > 0 && value <= most) return value;
  throw new FatalError(`timeoutSeconds must be a number above 0, and ${most} at most`);
}
