import { describe, expect, it } from 'vitest';
import { checkReaderContract } from '../../src/testing/reader-contract.js';
import { checkWriterContract } from '../../src/testing/writer-contract.js';

const items = ['a', 'b', 'c', 'd', 'e'];

describe('the reader contract', () => {
  const reader = (fault = (_self) => ({})) => {
    const self = {
      at: 0,
      open: (state) => void (self.at = state ?? 0),
      read(limit) {
        const batch = items.slice(self.at, self.at + limit);
        self.at += batch.length;
        return batch;
      },
      checkpoint: () => self.at,
    };
    return Object.assign(self, fault(self));
  };

  it('passes a sound reader, with or without a checkpoint', async () => {
    expect(await checkReaderContract({ reader: () => reader() })).toEqual(items);
    expect(await checkReaderContract({ reader: () => reader(() => ({ checkpoint: undefined })) })).toEqual(items);
  });

  it.each([
    ['ignores its state', (self) => ({ open: () => void (self.at = 0) }), /stop after 1 chunks/],
    ['cannot be opened twice', (self) => ({ open: (state) => void (self.at ||= state ?? 0) }), /retry after 0/],
    ['saves a Date', () => ({ checkpoint: () => new Date() }), /not plain JSON/],
    ['never ends', () => ({ read: () => ['a'] }), /did not move/],
    ['reports progress in percent', () => ({ progress: () => 50 }), /progress is 50/],
    [
      'works origins out from its current position',
      (self) => {
        const { read } = self;
        return { read: (limit) => ({ items: read(limit), origin: () => ({ line: self.at }) }) };
      },
      /record\[0\]/,
    ],
  ])('catches a reader that %s', async (_, fault, message) => {
    await expect(checkReaderContract({ reader: () => reader(fault) })).rejects.toThrow(message);
  });
});

describe('the writer contract', () => {
  function check(fault = (_self, _target) => ({})) {
    const target = { rows: [], footers: 0 };
    const writer = () => {
      const self = {
        pending: [],
        at: 0,
        open: (state) => void Object.assign(self, { pending: [], at: state ?? 0 }),
        write(batch, { transaction }) {
          const before = self.pending.length;
          transaction.onRollback(() => void self.pending.splice(before));
          self.pending.push(...batch);
        },
        flush: () => self.pending.splice(0).forEach((item) => (target.rows[self.at++] = item)),
        checkpoint: () => self.at,
        finish: () => void (target.footers = 1),
      };
      return Object.assign(self, fault(self, target));
    };
    const reset = () => Object.assign(target, { rows: [], footers: 0 });
    return checkWriterContract({ items, writer, reset, result: () => structuredClone(target) });
  }

  it('passes a sound writer', async () => {
    expect(await check()).toEqual({ rows: items, footers: 1 });
  });

  it.each([
    ['has no undo', (self) => ({ write: (batch) => void self.pending.push(...batch) }), /in halves/],
    [
      'keeps what was not committed',
      (self, target) => ({ flush: () => void target.rows.push(...self.pending.splice(0)) }),
      /between flush and commit/,
    ],
    ['adds its footer twice', (_, target) => ({ finish: () => void target.footers++ }), /crash in finish/],
    [
      "cuts its successor's work back",
      (self, target) => ({ open: (state) => void (target.rows.length = self.at = state ?? 0) }),
      /former owner/,
    ],
  ])('catches a writer that %s', async (_, fault, message) => {
    await expect(check(fault)).rejects.toThrow(message);
  });
});
