/** A value of a key as plain JSON, from which it comes back exactly. */
export type KeyValue =
  | null
  | boolean
  | number
  | string
  | { readonly bigint: string }
  | { readonly hex: string }
  | { readonly float: string };

/** Turns a value from the database into JSON, for a checkpoint or a range. */
export function encodeKey(value: unknown): KeyValue {
  if (typeof value === 'bigint') {
    return { bigint: String(value) };
  }
  if (Buffer.isBuffer(value)) {
    return { hex: value.toString('hex') };
  }
  return typeof value === 'number' && !Number.isFinite(value) ? { float: String(value) } : (value as KeyValue);
}

/** Reverses `encodeKey`. */
export function decodeKey(value: KeyValue): unknown {
  if (typeof value !== 'object' || value === null) {
    return value;
  }
  if ('bigint' in value) {
    return BigInt(value.bigint);
  }
  return 'hex' in value ? Buffer.from(value.hex, 'hex') : Number(value.float);
}

/** Writes values as one text, which is the same only for the same values. */
export function keyText(values: readonly unknown[]): string {
  return JSON.stringify(values.map(encodeKey));
}
