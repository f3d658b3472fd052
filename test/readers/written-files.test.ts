import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { columnsOf, fileReader, fileWriter, JsonNumber, FILE_FORMATS } from '../../src/files.js';
import { fileOf, newRun, readAll } from './reading.js';

async function convert(text, to, options?) {
  const { items } = await readAll(fileReader(fileOf('input', text), options));
  const run = newRun();
  const writer = fileWriter({ name: `${crypto.randomUUID()}.${to}` });
  await writer.open(undefined, run);
  await writer.write(items, { transaction: run.transaction, position: (record) => ({ record, part: 0 }) });
  await writer.flush();
  await writer.finish();
  await writer.close();
  run.commit();
  for await (const { path } of run.output.list()) return { items, bytes: readFileSync(path) };
}

describe('a file that Chunkwise wrote', () => {
  it.each(FILE_FORMATS)('is read back the same from %s, without its name', async (format) => {
    const { items, bytes } = await convert('first name,2004,a&b\n Zoë ,007,"x\r\n""<y>"""\nBo,1.50,', format);
    const again = (await readAll(fileReader(fileOf('upload', bytes)))).items;
    expect(again).toEqual(items);
    expect(columnsOf(again[0])).toEqual(['first name', '2004', 'a&b']);
  });

  it('keeps long numbers as numbers with JsonNumber', async () => {
    const text = '{"id":12345678901234567890,"list":[0.10000000000000000001]}\n';
    const { bytes } = await convert(text, 'jsonl', { exactNumber: (digits) => new JsonNumber(digits) });
    expect(bytes.toString()).toBe(text);
  });
});
