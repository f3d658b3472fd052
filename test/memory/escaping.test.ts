import { expect, test } from 'vitest';
import { showBadBytes } from '../../src/connectors/files/text/bad-bytes.js';
import { createEscaper } from '../../src/core/escaping.js';

test.each([1, 20_000])('a text of %i pieces is escaped like each of them', (count) => {
  const escape = createEscaper({ '\\': '\\\\', '\t': '\\t', ']': '$&' });
  expect(escape('\t\\😀]'.repeat(count))).toBe('\\t\\\\😀$&'.repeat(count));
  expect(showBadBytes('😀\udce9'.repeat(count))).toBe('😀\\xE9'.repeat(count));
});
