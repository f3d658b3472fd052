import { finished } from 'node:stream/promises';
import type busboy from 'busboy';
import type { Request } from 'express';
import { messageOf } from '../core/errors.js';
import { BatchRequestError } from '../launch/requests/request-error.js';
import type { Upload } from '../storage/upload.js';
import type { HttpSettings } from './http-settings.js';
import { bodyOf } from './request-body.js';

const MAX_FIELDS = 200;
const MAX_FIELD_BYTES = 64 * 1024;

/** Streams the file parts into the upload, and returns the text parts. Nothing is still being written when it ends. */
export async function receiveMultipart(request: Request, upload: Upload, settings: HttpSettings) {
  const parser = await createParser(request, settings);
  const fields: [string, string][] = [];
  let saving = Promise.resolve();
  let failure: Error | undefined;
  const fail = (error: unknown) => void parser.destroy((failure ??= error as Error));
  const tooMany = (what: string) => () =>
    fail(new BatchRequestError('too-large', `The request has more than ${what}.`));

  parser.on('file', (field, stream, { filename }) => {
    // The parser reports the same error.
    stream.on('error', () => {});
    const save = async () => {
      await upload.add(field, filename ?? field, stream);
      // What a browser sends for a file input that was left empty.
      if (!filename && upload.files.at(-1)?.size === 0) upload.dropLast();
    };
    saving = saving.then(save).catch((error: unknown) => fail(error === stream.errored ? malformed(error) : error));
  });
  parser.on('field', (name, value, { valueTruncated }) => {
    if (valueTruncated)
      fail(
        new BatchRequestError(
          'invalid',
          `The text part "${name}" is over ${MAX_FIELD_BYTES} bytes. A file part needs a filename.`,
        ),
      );
    fields.push([name, value]);
  });
  parser.on('filesLimit', tooMany(`${settings.maxUploadFiles} files`));
  parser.on('fieldsLimit', tooMany(`${MAX_FIELDS} text parts`));
  parser.on('error', (error) => fail(malformed(error)));

  const parsed = finished(parser).catch(() => {});
  let resume = () => {};
  parser.on('drain', () => resume()).on('close', () => resume());
  try {
    for await (const piece of bodyOf(request, settings)) {
      if (!failure && !parser.write(piece) && !failure) await new Promise<void>((resolve) => (resume = resolve));
      if (failure) break;
    }
    if (!failure) parser.end();
  } catch (error) {
    fail(error);
  }
  await parsed;
  await saving;
  if (failure) throw failure;
  return fields;
}

async function createParser({ headers }: Request, { maxUploadFiles }: HttpSettings): Promise<busboy.Busboy> {
  const { default: create } = await import('busboy');
  const limits = { files: maxUploadFiles, fields: MAX_FIELDS, fieldSize: MAX_FIELD_BYTES };
  try {
    return create({ headers, limits, defParamCharset: 'utf8', highWaterMark: 1 << 20, fileHwm: 1 << 20 });
  } catch (error) {
    throw malformed(error);
  }
}

function malformed(error: unknown): BatchRequestError {
  return new BatchRequestError('invalid', `The multipart body is broken: ${messageOf(error)}.`);
}
