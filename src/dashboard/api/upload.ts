import { authorization, BASE } from './key.js';
import { errorFromResponse, unreachableError } from './request.js';
import type { Execution } from './types.js';

interface Launch {
  readonly address: string;
  readonly body: FormData | object;
  readonly idempotencyKey: string;
  readonly signal?: AbortSignal;
  readonly onProgress?: (sent: number, total: number) => void;
}

/** Launches by XMLHttpRequest, because fetch does not tell how much has been sent. Returns undefined if cancelled. */
export function upload({ address, body, idempotencyKey, signal, onProgress }: Launch): Promise<Execution | undefined> {
  const isForm = body instanceof FormData;
  const headers: Record<string, string> = { ...authorization(), 'Idempotency-Key': idempotencyKey };
  if (!isForm) {
    headers['Content-Type'] = 'application/json';
  }
  const xhr = new XMLHttpRequest();
  return new Promise((resolve, reject) => {
    xhr.open('POST', BASE + address);
    for (const [name, value] of Object.entries(headers)) {
      xhr.setRequestHeader(name, value);
    }
    xhr.upload.onprogress = ({ loaded, total }) => onProgress?.(loaded, total);
    xhr.onload = () => {
      if (xhr.status === 202) {
        resolve(JSON.parse(xhr.responseText) as Execution);
      } else {
        reject(errorFromResponse(xhr.status, xhr.responseText));
      }
    };
    xhr.onerror = () => {
      const error = unreachableError();
      if (isForm) {
        error.message += ' Or a file has changed since it was chosen: then choose it again.';
      }
      reject(error);
    };
    xhr.onabort = () => resolve(undefined);
    signal?.addEventListener('abort', () => xhr.abort());
    xhr.send(isForm ? body : JSON.stringify(body));
  });
}
