import { finished } from 'node:stream/promises';
import type busboy from 'busboy';
import { messageOf } from '../core/errors.js';
import { BatchRequestError } from '../launch/requests/request-error.js';
import type { Upload } from '../storage/upload.js';
import type { HttpSettings } from './http-settings.js';
import { streamBody } from './request-body.js';
import type { RouteRequest } from './route-request.js';

const MAX_FIELDS = 200;
const MAX_FIELD_BYTES = 64 * 1024;
const BUFFER_BYTES = 1024 * 1024;

/** Streams the file parts into the upload, and returns the text parts. Nothing is still being written when it ends. */
export async function receiveMultipart(request: RouteRequest, upload: Upload, settings: HttpSettings) {
  const parser = await createParser(request, settings);
  const fields: [string, string][] = [];
  // Files are saved one after another, in the order of their parts.
  let filesSaved = Promise.resolve();
  let firstError: Error | undefined;
  const fail = (error: unknown) => {
    firstError ??= error as Error;
    parser.destroy(firstError);
  };
  const failWithTooMany = (what: string) =>
    fail(new BatchRequestError('too-large', `The request has more than ${what}.`));

  parser.on('file', (field, stream, { filename }) => {
    // The parser reports the same error.
    stream.on('error', () => {});
    const save = async () => {
      await upload.add(field, filename ?? field, stream);
      // A browser sends an empty part without a name for a file input that was left empty.
      if (!filename && upload.files.at(-1)?.size === 0) {
        upload.dropLast();
      }
    };
    filesSaved = filesSaved
      .then(save)
      .catch((error: unknown) => fail(error === stream.errored ? malformedBodyError(error) : error));
  });
  parser.on('field', (name, value, { valueTruncated }) => {
    if (valueTruncated) {
      const problem = `The text part "${name}" is over ${MAX_FIELD_BYTES} bytes. A file part needs a filename.`;
      fail(new BatchRequestError('invalid', problem));
    }
    fields.push([name, value]);
  });
  parser.on('filesLimit', () => failWithTooMany(`${settings.maxUploadFiles} files`));
  parser.on('fieldsLimit', () => failWithTooMany(`${MAX_FIELDS} text parts`));
  parser.on('error', (error) => fail(malformedBodyError(error)));

  const parserFinished = finished(parser).catch(() => {});
  let resume = () => {};
  const waitUntilWritable = () =>
    new Promise<void>((resolve) => {
      resume = resolve;
    });
  parser.on('drain', () => resume());
  parser.on('close', () => resume());
  try {
    for await (const piece of streamBody(request, settings)) {
      if (firstError) {
        break;
      }
      const canWriteMore = parser.write(piece);
      // The write itself may have made the parser fail.
      if (!canWriteMore && !firstError) {
        await waitUntilWritable();
      }
      if (firstError) {
        break;
      }
    }
    if (!firstError) {
      parser.end();
    }
  } catch (error) {
    fail(error);
  }
  await parserFinished;
  await filesSaved;
  if (firstError) {
    throw firstError;
  }
  return fields;
}

async function createParser({ headers }: RouteRequest, { maxUploadFiles }: HttpSettings): Promise<busboy.Busboy> {
  const { default: create } = await import('busboy');
  const limits = { files: maxUploadFiles, fields: MAX_FIELDS, fieldSize: MAX_FIELD_BYTES };
  try {
    return create({ headers, limits, defParamCharset: 'utf8', highWaterMark: BUFFER_BYTES, fileHwm: BUFFER_BYTES });
  } catch (error) {
    throw malformedBodyError(error);
  }
}

function malformedBodyError(error: unknown): BatchRequestError {
  return new BatchRequestError('invalid', `The multipart body is broken: ${messageOf(error)}.`);
}
