import { randomInt } from 'node:crypto';

const RADIX = 32;
let lastTime = 0;
let serial = 0;

/** Sixteen characters that sort by the time they were made, and within one process strictly so. */
export function newId(): string {
  const now = Date.now();
  if (now > lastTime) [lastTime, serial] = [now, randomInt(RADIX ** 7 / 2)];
  else serial++;
  return lastTime.toString(RADIX).padStart(9, '0') + serial.toString(RADIX).padStart(7, '0');
}

export function isId(text: string): boolean {
  return /^[0-9a-v]{16}$/.test(text);
}
