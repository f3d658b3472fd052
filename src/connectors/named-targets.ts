import { FatalError, messageOf } from '../core/errors.js';
import { isPlainObject } from '../core/json.js';

const DEFAULT_TIMEOUT_SECONDS = 30;

/**
 * Remote targets, such as SFTP servers, that are configured by name. Their settings hold secrets, so no message quotes a
 * value, and they are kept in a `#private` field, which logging this object does not show.
 */
export class NamedTargets<Target> {
  readonly #targets = new Map<string, Target>();

  constructor(
    private readonly kind: string,
    configured: unknown,
    check: (value: unknown, name: string) => Target,
  ) {
    if (!isPlainObject(configured)) {
      throw new FatalError(`${kind}s must be an object that holds each under its name.`);
    }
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
    if (target) {
      return target;
    }
    const advice = this.names.length > 0 ? `Choose from: ${this.names.join(', ')}.` : 'None is configured.';
    throw new FatalError(`There is no ${this.kind} "${name}". ${advice}`);
  }
}

/** Checks that a target's settings are an object with known keys only. */
export function checkSettingKeys(value: unknown, knownKeys: readonly string[]): Record<string, unknown> {
  if (!isPlainObject(value)) {
    throw new FatalError(`it must be an object with ${knownKeys.join(', ')}`);
  }
  const unknownKey = Object.keys(value).find((key) => !knownKeys.includes(key));
  if (unknownKey !== undefined) {
    throw new FatalError(`"${unknownKey}" is not one of ${knownKeys.join(', ')}`);
  }
  return value;
}

/** Checks a target's `timeoutSeconds`, and returns it or its default. */
export function checkTimeout(value: unknown, maxSeconds: number): number {
  if (value === undefined) {
    return DEFAULT_TIMEOUT_SECONDS;
  }
  if (typeof value === 'number' && value > 0 && value <= maxSeconds) {
    return value;
  }
  throw new FatalError(`timeoutSeconds must be a number above 0, and ${maxSeconds} at most`);
}
