import { useEffect, useState } from 'preact/hooks';
import { messageOf, pause, type Query, requestJson, withQuery } from './request.js';
import type { Page } from './types.js';

export interface Refresh {
  /** Asks again and again while the tab is visible. */
  readonly poll?: boolean;
  /** Asks again when this changes. */
  readonly version?: unknown;
}

const POLL_MS = 2000;

/** The latest answer. It stays while the next is on its way, so that nothing jumps or loses the focus. */
export function useJson<Answer>(address: string, { poll = false, version }: Refresh = {}) {
  const [state, setState] = useState<{ data?: Answer; error?: string; address?: string }>({});
  useEffect(() => {
    const control = new AbortController();
    const { signal } = control;
    const load = async () => {
      try {
        const data = await requestJson<Answer>(address, { signal });
        if (!signal.aborted) setState({ data, address });
      } catch (error) {
        if (signal.aborted) return;
        setState((old) => ({ ...(old.address === address && old), address, error: messageOf(error) }));
      }
    };
    void load().then(async () => {
      while (poll && !signal.aborted) {
        await pause(POLL_MS, signal);
        if (!document.hidden) await load();
      }
    });
    return () => control.abort();
  }, [address, poll, version]);
  return { data: state.data, error: state.error, isCurrent: state.address === address };
}

export interface Pages<Item> {
  readonly items?: readonly Item[];
  readonly error?: string;
  /** From 1. */
  readonly number: number;
  readonly previous?: () => void;
  readonly next?: () => void;
}

/** One page of a list at a time. Another address or query begins at its first page. */
export function usePages<Item>(address: string, query: Query, refresh?: Refresh): Pages<Item> {
  const list = withQuery(address, query);
  const [place, setPlace] = useState({ list, cursors: [] as string[] });
  const cursors = place.list === list ? place.cursors : [];
  const page = withQuery(address, { ...query, cursor: cursors.at(-1) });
  const { data, error, isCurrent } = useJson<Page<Item>>(page, refresh);
  const goTo = (to: string[]) => () => void (isCurrent && setPlace({ list, cursors: to }));
  return {
    items: data?.items,
    error,
    number: cursors.length + 1,
    previous: cursors.length > 0 ? goTo(cursors.slice(0, -1)) : undefined,
    next: data?.next ? goTo([...cursors, data.next]) : undefined,
  };
}
