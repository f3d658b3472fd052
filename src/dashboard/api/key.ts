/** The routes are below the page's own path, wherever that is mounted. */
export const BASE = location.origin + location.pathname.replace(/\/?$/, '/');

const STORED_AS = `chunkwise key ${BASE}`;

let key = inStorage((storage) => storage.getItem(STORED_AS));

/** Has the event `refused` when the server does not accept the key, or wants one. */
export const keyEvents = new EventTarget();

export const hasKey = () => Boolean(key);

export const authorization = (): Record<string, string> => (key ? { Authorization: `Bearer ${key}` } : {});

/** Kept until the tab closes. Null forgets it. */
export function setKey(secret: string | null): void {
  key = secret;
  inStorage((storage) => (secret ? storage.setItem(STORED_AS, secret) : storage.removeItem(STORED_AS)));
}

/** A browser that blocks storage throws, and the key then lasts until the page is left. */
function inStorage<T>(use: (storage: Storage) => T): T | null {
  try {
    return use(sessionStorage);
  } catch {
    return null;
  }
}
