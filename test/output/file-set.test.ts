import { expect, test } from 'vitest';
import { FileSet } from '../../src/connectors/files/write/file-set.js';
import { retained } from '../support/memory.js';

test('the name of a file does not keep alive the block of input that it was cut from', () => {
  const { value, megabytes } = retained(() => {
    const set = new FileSet(1000);
    for (let index = 0; index < 500; index++) set.begin(Buffer.alloc(65_536, `${index},`).toString().slice(0, 36));
    return set;
  });
  expect(value.files).toHaveLength(500);
  expect(megabytes).toBeLessThan(8);
});
