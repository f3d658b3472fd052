import { useEffect, useState } from 'preact/hooks';
import { path, type Query, withQuery } from './api/request.js';

/** The pages are in the fragment, so the server has one route for them all. */
export const links = {
  jobs: '#/jobs',
  job: (name: string) => path`#/jobs/${name}`,
  history: (filter: Query = {}) => withQuery('#/executions', filter),
  execution: (id: string) => path`#/executions/${id}`,
  schedules: '#/schedules',
  inboxes: '#/inboxes',
};

/** Changes the route without adding a history entry. It takes effect at once, before the next key is typed. */
export function replaceRoute(link: string): void {
  history.replaceState(null, '', link);
  dispatchEvent(new Event('hashchange'));
}

export function useRoute() {
  const [hash, setHash] = useState(location.hash);
  useEffect(() => {
    const update = () => setHash(location.hash);
    update();
    addEventListener('hashchange', update);
    return () => removeEventListener('hashchange', update);
  }, []);
  const [, section, name = '', query] = /^#\/([^/?]*)\/?([^?]*)\??(.*)$/.exec(hash) ?? [];
  return { section: section || 'overview', name: decode(name), query: new URLSearchParams(query) };
}

function decode(segment: string): string {
  try {
    return decodeURIComponent(segment);
  } catch {
    return segment;
  }
}
