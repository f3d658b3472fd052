import { useRef } from 'preact/hooks';
import { path, randomKey, requestJson } from '../api/request.js';
import type { Execution } from '../api/types.js';
import { links } from '../route.js';

type Verb = 'launch' | 'check' | 'corrections' | 'undo';

/**
 * Returns the function that begins a new execution from this one, and shows it. The same request after a lost response
 * has the same key, so it does not run twice.
 */
export function useFollowUp(id: string) {
  const attempt = useRef<{ request: string; key: string }>(null);
  return async (verb: Verb, body?: object, fixedKey?: string) => {
    const request = JSON.stringify([verb, body]);
    if (attempt.current?.request !== request) {
      attempt.current = { request, key: randomKey() };
    }
    const options = { method: 'POST', body, idempotencyKey: fixedKey ?? attempt.current.key };
    const next = await requestJson<Execution>(path`executions/${id}/${verb}`, options);
    location.hash = links.execution(next.id);
  };
}
