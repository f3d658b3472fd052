import { EventEmitter } from 'node:events';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { tapRows } from '../../src/database/dialects/postgres/socket-tap.js';
import { retained } from '../support/memory.js';

function int32(value) {
  const bytes = Buffer.alloc(4);
  bytes.writeInt32BE(value);
  return bytes;
}

const sized = (bytes, extra = 0) => Buffer.concat([int32(bytes.length + extra), bytes]);
const message = (code, body = '') => Buffer.concat([Buffer.from(code), sized(Buffer.from(body), 4)]);
const cell = (value) => (value === null ? int32(-1) : sized(Buffer.from(String(value))));
const dataRow = (cells) => message('D', Buffer.concat([Buffer.from([0, cells.length]), ...cells.map(cell)]));
const [PARSED, NOTICE, READY] = [message('1'), message('N', 'Mhello\0\0'), message('Z', 'I')];

function receive(packets) {
  const [rows, passed] = [[], []];
  const driver = (bytes) => passed.push(bytes);
  const socket = new EventEmitter().on('data', driver);
  tapRows(socket, { integers: [true, false], add: (cells) => rows.push(cells) });
  for (const packet of packets) socket.emit('data', packet);
  expect(socket.listeners('data')).toEqual([driver]);
  return { rows, passed: Buffer.concat(passed) };
}

test('takes the rows and passes all else on, however the answer is cut into packets', () => {
  const text = fc.string({ unit: fc.constantFrom(...'aDZ é€😀\n'), maxLength: 80, size: 'max' });
  const row = fc.tuple(fc.option(fc.integer()), fc.option(text));
  const sizes = fc.array(fc.integer({ min: 1, max: 200 }), { minLength: 1 });
  const property = fc.property(fc.array(fc.oneof(row, fc.constant(NOTICE))), sizes, (parts, sizes) => {
    const after = Buffer.concat([READY, dataRow([1, 'of the next query'])]);
    const rest = Buffer.concat([...parts.map((part) => (part === NOTICE ? part : dataRow(part))), after]);
    const packets = [PARSED];
    for (let at = 0; at < rest.length;) packets.push(rest.subarray(at, (at += sizes[packets.length % sizes.length])));
    expect(receive(packets)).toEqual({
      rows: parts.filter((part) => part !== NOTICE),
      passed: Buffer.concat([PARSED, ...parts.filter((part) => part === NOTICE), after]),
    });
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test('leaves the answer to the driver when that may be in the middle of a message', () => {
  const packets = [NOTICE.subarray(3), PARSED, dataRow([1, 'a']), READY];
  expect(receive(packets)).toEqual({ rows: [], passed: Buffer.concat(packets) });
});

test('a short cell does not keep a second copy of a large row alive', () => {
  const packets = [PARSED, dataRow([1, 'a name of some length', 'x'.repeat(16 << 20)]), READY];
  const { value, megabytes } = retained(() => receive(packets).rows[0][1]);
  expect(value).toBe('a name of some length');
  expect(megabytes).toBeLessThan(8);
});
