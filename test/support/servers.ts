import { describe } from 'vitest';

/**
 * A suite that needs a server. Without the setting it is skipped under a name that says how to turn it on,
 * or fails where TEST_NO_SKIP is set.
 */
export function describeWith(setting: string, title: string, suite: (value: string) => void) {
  const value = process.env[setting];
  if (value) return describe(title, () => suite(value));
  if (process.env.TEST_NO_SKIP) throw new Error(`"${title}" needs ${setting}, and TEST_NO_SKIP forbids skipping it.`);
  process.stderr.write(`Skipped "${title}": set ${setting} to run it.\n`);
  return describe(`${title} (set ${setting} to run it)`, (test) => test.skip('needs its server', () => {}));
}
