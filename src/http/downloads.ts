// The routes import this file when they first need it, so that an application without downloads never loads its packages.

import type { IncomingMessage, ServerResponse } from 'node:http';
import { basename, extname } from 'node:path';
import accepts from 'accepts';
import { create as createContentDisposition } from 'content-disposition';
import { contentType } from 'mime-types';
import vary from 'vary';
import { setHeaders } from './responses.js';

/** Picks a format by the `Accept` header, or else the first, and tells caches that the response depends on that header. */
export function negotiateFormat<Format extends string>(
  request: IncomingMessage,
  response: ServerResponse,
  formats: readonly [Format, ...Format[]],
): Format {
  vary(response, 'Accept');
  const accepted = accepts(request).type([...formats]);
  return formats.find((format) => format === accepted) ?? formats[0];
}

/** The `Content-Type` for a file name, with UTF-8 as the charset of a text format. */
export function contentTypeOf(fileName: string): string {
  return contentType(extname(fileName)) || 'application/octet-stream';
}

/** Makes the response a download that no browser renders. */
export function setDownloadHeaders(response: ServerResponse, fileName: string, type: string): void {
  setHeaders(response, {
    'Content-Type': type,
    'Content-Disposition': createContentDisposition(basename(fileName)),
    'Cache-Control': 'no-store',
    'X-Content-Type-Options': 'nosniff',
    'Content-Security-Policy': "sandbox; default-src 'none'",
  });
}
