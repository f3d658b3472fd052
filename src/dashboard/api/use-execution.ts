import { useEffect, useState } from 'preact/hooks';
import { hasEnded } from '../../core/status.js';
import { ApiError, path, pause, request } from './request.js';
import type { Execution } from './types.js';

const RECONNECT_MS = 1000;

/** Follows an execution to its end, through lost connections and restarts of the server. */
export function useExecution(id: string) {
  const [state, setState] = useState<{ execution?: Execution; error?: string }>({});
  const [attempt, setAttempt] = useState(0);
  useEffect(() => {
    const control = new AbortController();
    const { signal } = control;
    const follow = async () => {
      while (!signal.aborted) {
        try {
          for await (const execution of events(id, signal)) {
            setState({ execution });
            if (hasEnded(execution.status)) {
              return;
            }
          }
        } catch (error) {
          if (signal.aborted) {
            return;
          }
          const isRefused = error instanceof ApiError && error.status >= 400 && error.status < 500;
          if (isRefused) {
            return setState({ error: error.message });
          }
          setState((old) => ({ ...old, error: 'The connection to the server is lost. Trying again…' }));
        }
        await pause(RECONNECT_MS, signal);
      }
    };
    // A browser has only six connections to a host, and tabs in the background must not hold them all.
    const onVisibility = () => (document.hidden ? control.abort() : setAttempt(attempt + 1));
    document.addEventListener('visibilitychange', onVisibility);
    if (!document.hidden) {
      void follow();
    }
    return () => {
      document.removeEventListener('visibilitychange', onVisibility);
      control.abort();
    };
  }, [id, attempt]);
  return { ...state, reload: () => setAttempt((count) => count + 1) };
}

/**
 * Reads an execution's server-sent events, one line each. It uses fetch, because an EventSource cannot send the key.
 */
async function* events(id: string, signal: AbortSignal): AsyncGenerator<Execution> {
  const { body } = await request(path`executions/${id}/events`, { accept: 'text/event-stream', signal });
  const reader = body!.pipeThrough(new TextDecoderStream()).getReader();
  let unfinishedLine = '';
  for (;;) {
    const piece = await reader.read();
    if (piece.done) {
      return;
    }
    const lines = (unfinishedLine + piece.value).split('\n');
    unfinishedLine = lines.pop()!;
    const latest = lines.findLast((line) => line.startsWith('data:'));
    if (latest) {
      yield JSON.parse(latest.slice('data:'.length)) as Execution;
    }
  }
}
