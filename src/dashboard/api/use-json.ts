import { useEffect, useState } from 'preact/hooks';
import { messageOf, pause, type Query, requestJson, withQuery } from './request.js';
import type { Page } from './types.js';

export interface Refresh {
  /** Reloads at intervals while the tab is visible. */
  readonly poll?: boolean;
  /** Reloads when this changes. */
  readonly version?: unknown;
}

const POLL_MS = 2000;

/** Loads JSON, unless there is no address. The latest response stays while the next is loading, so that nothing jumps or loses the focus. */
export function useJson<Body>(address: string | undefined, { poll = false, version }: Refresh = {}) {
  const [state, setState] = useState<{ data?: Body; error?: string; address?: string }>({});
  useEffect(() => {
    if (address === undefined) {
      return;
    }
    const control = new AbortController();
    const { signal } = control;
    const load = async () => {
      try {
        const data = await requestJson<Body>(address, { signal });
        if (!signal.aborted) {
          setState({ data, address });
        }
      } catch (error) {
        if (signal.aborted) {
          return;
        }
        // Data that came from the same address stays on the page beside the error.
        setState((old) => ({ data: old.address === address ? old.data : undefined, address, error: messageOf(error) }));
      }
    };
    void load().then(async () => {
      while (poll && !signal.aborted) {
        await pause(POLL_MS, signal);
        if (!document.hidden) {
          await load();
        }
      }
    });
    return () => control.abort();
  }, [address, poll, version]);
  return { data: state.data, error: state.error, isCurrent: state.address === address };
}

export interface Pages<Item> {
  readonly items?: readonly Item[];
  readonly error?: string;
  /** The page's number, counted from 1. */
  readonly number: number;
  readonly previous?: () => void;
  readonly next?: () => void;
}

/** One page of a list at a time. Another address or query begins at its first page. */
export function usePages<Item>(address: string, query: Query, refresh?: Refresh): Pages<Item> {
  const list = withQuery(address, query);
  const [position, setPosition] = useState({ list, cursors: [] as string[] });
  const cursors = position.list === list ? position.cursors : [];
  const page = withQuery(address, { ...query, cursor: cursors.at(-1) });
  const { data, error, isCurrent } = useJson<Page<Item>>(page, refresh);
  const goTo = (to: string[]) => () => {
    if (isCurrent) {
      setPosition({ list, cursors: to });
    }
  };
  return {
    items: data?.items,
    error,
    number: cursors.length + 1,
    previous: cursors.length > 0 ? goTo(cursors.slice(0, -1)) : undefined,
    next: data?.next ? goTo([...cursors, data.next]) : undefined,
  };
}
