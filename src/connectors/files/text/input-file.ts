import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { basename } from 'node:path';
import { FatalError, messageOf } from '../../../core/errors.js';
import type { StoredFile } from '../../../core/run.js';

/** An upload, a finished output, or a path. A path is read once more when a reader opens, to hash it. */
export type InputFile = StoredFile | string;

/** What a checkpoint keeps of its input, to recognize the file on a restart. */
export type InputIdentity = { readonly size: number; readonly sha256: string };

/** Works out a path's size and hash, and refuses a file other than the one that `saved` was made from. */
export async function resolveInput(input: InputFile, saved?: InputIdentity): Promise<StoredFile> {
  const file = typeof input === 'string' ? await describePath(input) : input;
  if (saved && (saved.size !== file.size || saved.sha256 !== file.sha256)) {
    throw new FatalError(
      `${file.name} has changed since this run began (${summarize(saved)} then, ${summarize(file)} now). ` +
        'Put the original back, or launch the job anew.',
    );
  }
  return file;
}

function summarize({ size, sha256 }: InputIdentity): string {
  return `${size} bytes with SHA-256 ${sha256.slice(0, 12)}`;
}

async function describePath(path: string): Promise<StoredFile> {
  const name = basename(path);
  const hash = createHash('sha256');
  let size = 0;
  try {
    for await (const bytes of createReadStream(path, { highWaterMark: 1 << 20 }) as AsyncIterable<Buffer>) {
      hash.update(bytes);
      size += bytes.length;
    }
  } catch (error) {
    throw new FatalError(`${name} cannot be read: ${messageOf(error)}`, { cause: error });
  }
  return { name, path, size, sha256: hash.digest('hex') };
}
