import { type Json, serializeState } from '../json.js';

/** The keys that every database stores unchanged, and can tell apart from other keys. */
const VALID_KEY = /^[^\0]{0,255}(?<! )$/u;

/**
 * The copy of the job context that one step or job hook works on. Only the keys that it has changed are saved, so steps
 * that run side by side do not overwrite each other's keys.
 */
export class JobContext {
  readonly values: Record<string, unknown> = {};
  /** The JSON text of each key, as it was last loaded or saved. */
  private saved = new Map<string, string>();

  reset(stored: Record<string, Json>): void {
    replaceContents(this.values, stored);
    this.saved = this.serialize();
  }

  /** Returns the JSON text of each changed key, and `undefined` for each deleted key. */
  changes(): Map<string, string | undefined> {
    const current = this.serialize();
    const allKeys = new Set([...current.keys(), ...this.saved.keys()]);
    const changedKeys = [...allKeys].filter((key) => current.get(key) !== this.saved.get(key));
    return new Map(changedKeys.map((key) => [key, current.get(key)]));
  }

  markSaved(changes: ReadonlyMap<string, string | undefined>): void {
    for (const [key, text] of changes) {
      if (text === undefined) {
        this.saved.delete(key);
      } else {
        this.saved.set(key, text);
      }
    }
  }

  private serialize(): Map<string, string> {
    // This call only validates: it throws if the context is not plain JSON, or is too large.
    serializeState(this.values, 'jobContext');
    const entries = Object.entries(this.values).filter(([, value]) => value !== undefined);
    const invalidKey = entries.map(([key]) => key).find((key) => !VALID_KEY.test(key));
    if (invalidKey !== undefined) {
      throw new RangeError(
        `jobContext cannot have the key ${JSON.stringify(invalidKey.slice(0, 40))}: a key has 255 characters at most, no NUL, and no space at its end. Put it in an object below another key.`,
      );
    }
    return new Map(entries.map(([key, value]) => [key, JSON.stringify(value)]));
  }
}

/** Refills a context object in place. It cannot be replaced, because user code keeps references to it. */
export function replaceContents(target: Record<string, unknown>, source: Readonly<Record<string, Json>>): void {
  for (const key of Object.keys(target)) {
    delete target[key];
  }
  Object.assign(target, structuredClone(source));
}
