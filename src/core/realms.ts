/*
 * Jest runs an application in a realm of its own, which has its own `Object`, `Error` and `Date`. What Node itself
 * makes, such as the errors of `fs` and the results of `structuredClone`, still belongs to the main realm.
 */

/** Works like `instanceof`, but a built-in class also matches the instances of its twin in another realm. */
export function isInstanceOf<Instance>(
  value: unknown,
  type: abstract new (...args: never[]) => Instance,
): value is Instance {
  if (typeof value !== 'object' || value === null) {
    return false;
  }
  return value instanceof Object ? value instanceof type : isForeignInstanceOf(value, type);
}

function isForeignInstanceOf(value: object, type: abstract new (...args: never[]) => unknown): boolean {
  const isBuiltIn = Reflect.get(globalThis, type.name) === type;
  if (!isBuiltIn) {
    return value instanceof type;
  }
  for (let prototype = prototypeOf(value); prototype !== null; prototype = prototypeOf(prototype)) {
    if (prototype.constructor?.name === type.name) {
      return true;
    }
  }
  return false;
}

/** Whether the object is the `Object.prototype` of any realm. */
export function isObjectPrototype(prototype: object): boolean {
  return (
    prototype === Object.prototype || (prototypeOf(prototype) === null && prototype.constructor?.name === 'Object')
  );
}

function prototypeOf(value: object): object | null {
  return Object.getPrototypeOf(value) as object | null;
}
