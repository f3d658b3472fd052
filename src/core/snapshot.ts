type Restore = () => void;
type Visit = (member: unknown) => void;

/**
 * Records what objects hold, at any depth, and returns a function that restores it in the same objects. Unlike a copy,
 * this keeps classes, private fields and identity. Nested event emitters, such as connections and streams, are left out.
 */
export function snapshot(...roots: unknown[]): Restore {
  const restorers: Restore[] = [];
  const objects = new Set(roots.filter(isRestorable));
  const visit: Visit = (value) => {
    if (isRestorable(value) && !isEventEmitter(value)) {
      objects.add(value);
    }
  };
  // The loop also reaches the objects that `visit` adds to the set while it runs.
  for (const object of objects) {
    restorers.push(snapshotObject(object, visit));
  }
  return () => {
    for (const restore of restorers) {
      restore();
    }
  };
}

function isRestorable(value: unknown): value is object {
  return typeof value === 'object' && value !== null && !ArrayBuffer.isView(value);
}

function isEventEmitter({ emit, on }: { emit?: unknown; on?: unknown }): boolean {
  return typeof emit === 'function' && typeof on === 'function';
}

/** Records the direct contents of one object, and calls `visit` for each value in it. */
function snapshotObject(object: object, visit: Visit): Restore {
  // Unlike `instanceof`, the tag also recognizes the objects of another realm, such as those of a Jest test.
  switch (Object.prototype.toString.call(object)) {
    case '[object Date]':
      return snapshotDate(object as Date);
    case '[object Map]':
    case '[object Set]':
      return snapshotCollection(object as Map<unknown, unknown> | Set<unknown>, visit);
    default:
      return snapshotProperties(object, visit);
  }
}

function snapshotDate(date: Date): Restore {
  const time = date.getTime();
  return () => date.setTime(time);
}

function snapshotCollection(collection: Map<unknown, unknown> | Set<unknown>, visit: Visit): Restore {
  const entries: [unknown, unknown][] = [...collection.entries()];
  for (const [, value] of entries) {
    visit(value);
  }
  return () => {
    collection.clear();
    for (const [key, value] of entries) {
      if ('set' in collection) {
        collection.set(key, value);
      } else {
        collection.add(value);
      }
    }
  };
}

function snapshotProperties(object: object, visit: Visit): Restore {
  const properties = new Map<string, unknown>(Object.entries(object));
  const length = Array.isArray(object) ? object.length : undefined;
  for (const value of properties.values()) {
    visit(value);
  }
  return () => {
    for (const key of Object.keys(object)) {
      if (!properties.has(key)) {
        Reflect.deleteProperty(object, key);
      }
    }
    for (const [key, value] of properties) {
      const isUnchanged = Object.hasOwn(object, key) && Reflect.get(object, key) === value;
      if (!isUnchanged) {
        Reflect.set(object, key, value);
      }
    }
    if (length !== undefined) {
      Reflect.set(object, 'length', length);
    }
  };
}
