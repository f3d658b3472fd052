import { expect, test } from 'vitest';
import { Secrets } from '../../src/core/secrets.js';

test('a password that is a plain word is hidden as a word, and any other wherever it occurs', () => {
  const secrets = new Secrets(['chunkwise', 'pa55word']);
  expect(secrets.redact('password=chunkwise; no table chunkwise_work; xpa55wordx')).toBe(
    'password=***; no table chunkwise_work; x***x',
  );
});
