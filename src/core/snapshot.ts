/**
 * Remembers what objects hold, at any depth, and returns a function that puts it back in place. Unlike a copy, this
 * keeps classes, private fields and identity. Event emitters (connections, streams) are not looked into.
 */
export function snapshot(...roots: unknown[]): () => void {
  const restorers: (() => void)[] = [];
  const objects = new Set(roots.filter(isMutable));
  const visit = (value: unknown) => isMutable(value) && !('emit' in value) && objects.add(value);
  for (const object of objects) restorers.push(remember(object, visit));
  return () => restorers.forEach((restore) => restore());
}

function isMutable(value: unknown): value is object {
  return typeof value === 'object' && value !== null && !ArrayBuffer.isView(value);
}

function remember(object: object, visit: (member: unknown) => void): () => void {
  if (object instanceof Date) {
    const time = object.getTime();
    return () => object.setTime(time);
  }
  if (object instanceof Map || object instanceof Set) {
    const entries: [unknown, unknown][] = [...object.entries()];
    entries.forEach(([, value]) => visit(value));
    return () => {
      object.clear();
      entries.forEach(([key, value]) => (object instanceof Map ? object.set(key, value) : object.add(value)));
    };
  }
  const members = new Map<string, unknown>(Object.entries(object));
  const length = Array.isArray(object) ? object.length : undefined;
  members.forEach((value) => visit(value));
  return () => {
    for (const key of Object.keys(object)) if (!members.has(key)) Reflect.deleteProperty(object, key);
    for (const [key, value] of members) {
      if (!Object.hasOwn(object, key) || Reflect.get(object, key) !== value) Reflect.set(object, key, value);
    }
    if (length !== undefined) Reflect.set(object, 'length', length);
  };
}
