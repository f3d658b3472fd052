/** The routes are below the page's own path, wherever that is mounted. */
export const BASE = location.origin + location.pathname.replace(/\/?$/, '/');

const STORAGE_KEY = `chunkwise key ${BASE}`;

let key = inStorage((storage) => storage.getItem(STORAGE_KEY));

/** Emits the event `refused` when the server does not accept the key, or wants one. */
export const keyEvents = new EventTarget();

export const hasKey = () => Boolean(key);

export const authorization = (): Record<string, string> => (key ? { Authorization: `Bearer ${key}` } : {});

/** Stores the API key until the tab closes. Null removes it. */
export function setKey(secret: string | null): void {
  key = secret;
  inStorage((storage) => (secret ? storage.setItem(STORAGE_KEY, secret) : storage.removeItem(STORAGE_KEY)));
}

/** A browser that blocks storage throws, and the key then lasts until the page is left. */
function inStorage<T>(use: (storage: Storage) => T): T | null {
  try {
    return use(sessionStorage);
  } catch {
    return null;
  }
}
