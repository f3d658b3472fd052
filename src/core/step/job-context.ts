import { type Json, serializeState } from '../json.js';

/** What every database stores as it is, and tells from other keys. */
const KEY = /^[^\0]{0,255}(?<! )$/u;

/**
 * One holder's copy of the job context. Only the keys that it changed are saved, so steps that run side by side do not
 * overwrite each other's.
 */
export class JobContext {
  readonly values: Record<string, unknown> = {};
  private saved = new Map<string, string>();

  reset(stored: Record<string, Json>): void {
    replaceContents(this.values, stored);
    this.saved = this.serialize();
  }

  changes(): Map<string, string | undefined> {
    const current = this.serialize();
    const keys = [...new Set([...current.keys(), ...this.saved.keys()])];
    return new Map(
      keys.filter((key) => current.get(key) !== this.saved.get(key)).map((key) => [key, current.get(key)]),
    );
  }

  markSaved(changes: ReadonlyMap<string, string | undefined>): void {
    for (const [key, text] of changes) {
      if (text === undefined) this.saved.delete(key);
      else this.saved.set(key, text);
    }
  }

  private serialize(): Map<string, string> {
    serializeState(this.values, 'jobContext');
    const entries = Object.entries(this.values).filter(([, value]) => value !== undefined);
    const [bad] = entries.find(([key]) => !KEY.test(key)) ?? [];
    if (bad !== undefined) {
      throw new RangeError(
        `jobContext cannot have the key ${JSON.stringify(bad.slice(0, 40))}: a key has 255 characters at most, no NUL, and no space at its end. Put it in an object below another key.`,
      );
    }
    return new Map(entries.map(([key, value]) => [key, JSON.stringify(value)]));
  }
}

/** User code holds on to context objects, so they are refilled and never replaced. */
export function replaceContents(target: Record<string, unknown>, source: Readonly<Record<string, Json>>): void {
  for (const key of Object.keys(target)) delete target[key];
  Object.assign(target, structuredClone(source));
}
