/** What records are grouped by. Join the parts of a composite key into one text. */
export type GroupKey = string | number;

export type KeyOrderState = { last?: GroupKey; orders: number[]; seen: string[] | null };

const plain = new Intl.Collator('en');
const natural = new Intl.Collator('en', { numeric: true });
const ASCENDING: ((a: GroupKey, b: GroupKey) => boolean)[] = [
  (a, b) => String(a) < String(b),
  (a, b) => Number(a) < Number(b),
  (a, b) => plain.compare(String(a), String(b)) < 0,
  (a, b) => natural.compare(String(a), String(b)) < 0,
];
const ORDERS = ASCENDING.flatMap((rises) => [rises, (a: GroupKey, b: GroupKey) => rises(b, a)]);
const MAX_REMEMBERED_CHARACTERS = 50_000;

/**
 * Notices a key that comes back after its group has closed, in fixed memory. The first few thousand keys are
 * remembered; past those, the keys must be sorted in one of the usual ways, which rules a return out.
 */
export class KeyOrderChecker {
  private last: GroupKey | undefined;
  private orders: number[];
  private seen: Set<string> | null;
  private characters: number;

  constructor(state: KeyOrderState = { orders: ORDERS.map((_, index) => index), seen: [] }) {
    this.last = state.last;
    this.orders = state.orders;
    this.seen = state.seen && new Set(state.seen);
    this.characters = state.seen?.join('').length ?? 0;
  }

  /** Takes the key of the next group, and says what is wrong with it, if anything. */
  checkNextKey(key: GroupKey): string | undefined {
    const { last } = this;
    this.last = key;
    if (last !== undefined) this.orders = this.orders.filter((order) => ORDERS[order]!(last, key));
    if (!this.seen) return this.orders.length > 0 ? undefined : `the key "${key}" follows "${last}" out of order`;
    if (this.seen.has(String(key))) return `the key "${key}" comes again after other keys`;
    this.seen.add(String(key));
    this.characters += String(key).length;
    if (this.characters > MAX_REMEMBERED_CHARACTERS) this.seen = null;
    return undefined;
  }

  checkpoint(): KeyOrderState {
    return { last: this.last, orders: this.orders, seen: this.seen && [...this.seen] };
  }
}
