import fc from 'fast-check';
import { expect, it } from 'vitest';
import { JsonLinesBytes } from '../../src/connectors/files/formats/json/json-bytes.js';
import { toColumn } from '../../src/connectors/files/write/columns.js';

it('writes JSON Lines straight to the bytes of their text', () => {
  const text = fc.string({ unit: fc.constantFrom(...'a"\\\n\0\x7fé€😀', '\ud800'), maxLength: 70, size: 'max' });
  const value = fc.oneof(text, fc.integer(), fc.constant(null), fc.array(text, { maxLength: 2 }));
  const encoder = new JsonLinesBytes('\r\n');
  const columns = ['a', 'é"'].map((name) => toColumn(name));
  const property = fc.property(fc.array(fc.tuple(value, value), { minLength: 1 }), (rows) => {
    const items = rows.map(([first, second]) => ({ a: first, 'é"': second }));
    expect(encoder.encode(items, columns).toString()).toBe(items.map((item) => `${JSON.stringify(item)}\r\n`).join(''));
  });
  fc.assert(property, { seed: 16, numRuns: 300 });
});
