/** A value of a key as plain JSON, from which it comes back exactly. */
export type KeyValue =
  | null
  | boolean
  | number
  | string
  | { readonly bigint: string }
  | { readonly hex: string }
  | { readonly float: string };

export function encodeKey(value: unknown): KeyValue {
  if (typeof value === 'bigint') return { bigint: String(value) };
  if (Buffer.isBuffer(value)) return { hex: value.toString('hex') };
  return typeof value === 'number' && !Number.isFinite(value) ? { float: String(value) } : (value as KeyValue);
}

export function decodeKey(value: KeyValue): unknown {
  if (typeof value !== 'object' || value === null) return value;
  if ('bigint' in value) return BigInt(value.bigint);
  return 'hex' in value ? Buffer.from(value.hex, 'hex') : Number(value.float);
}

export function keyText(values: readonly unknown[]): string {
  return JSON.stringify(values.map(encodeKey));
}
