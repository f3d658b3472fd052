import { randomInt } from 'node:crypto';

const RADIX = 32;
const TIME_DIGITS = 9;
const SERIAL_DIGITS = 7;
/** A serial number starts at random in the lower half of its range, which leaves it room to count up. */
const SERIAL_START_LIMIT = RADIX ** SERIAL_DIGITS / 2;

let lastTime = 0;
let serial = 0;

/** Makes an id of sixteen characters. Ids sort by the time they were made, and within one process strictly so. */
export function newId(): string {
  const now = Date.now();
  if (now > lastTime) {
    lastTime = now;
    serial = randomInt(SERIAL_START_LIMIT);
  } else {
    serial++;
  }
  return lastTime.toString(RADIX).padStart(TIME_DIGITS, '0') + serial.toString(RADIX).padStart(SERIAL_DIGITS, '0');
}

/** Whether the text has the form of an id from `newId`. */
export function isId(text: string): boolean {
  return /^[0-9a-v]{16}$/.test(text);
}
