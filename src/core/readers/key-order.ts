/** What records are grouped by. Join the parts of a composite key into one text. */
export type GroupKey = string | number;

/** The checkpoint of a `KeyOrderChecker`. `orders` holds indexes into `SORT_ORDERS`, so that list must keep its order. */
export type KeyOrderState = { last?: GroupKey; orders: number[]; seen: string[] | null };

type ComesBefore = (a: GroupKey, b: GroupKey) => boolean;

const alphabeticalCollator = new Intl.Collator('en');
const naturalCollator = new Intl.Collator('en', { numeric: true });
const ASCENDING_ORDERS: ComesBefore[] = [
  (a, b) => String(a) < String(b),
  (a, b) => Number(a) < Number(b),
  (a, b) => alphabeticalCollator.compare(String(a), String(b)) < 0,
  (a, b) => naturalCollator.compare(String(a), String(b)) < 0,
];
/** The usual ways to sort keys, each ascending and descending. */
const SORT_ORDERS = ASCENDING_ORDERS.flatMap((ascending): ComesBefore[] => [ascending, (a, b) => ascending(b, a)]);
const MAX_SEEN_CHARACTERS = 50_000;

/**
 * Detects a key that occurs again after its group has closed, in fixed memory. It keeps the first few thousand keys.
 * Beyond those, the keys must be sorted in one of the usual ways, which rules out a repeat.
 */
export class KeyOrderChecker {
  private lastKey: GroupKey | undefined;
  /** The indexes of the sort orders that all keys so far agree with. */
  private possibleOrders: number[];
  /** The keys so far, or null once there are too many to keep. */
  private seenKeys: Set<string> | null;
  private seenCharacters: number;

  constructor(state: KeyOrderState = { orders: SORT_ORDERS.map((_, index) => index), seen: [] }) {
    this.lastKey = state.last;
    this.possibleOrders = state.orders;
    this.seenKeys = state.seen ? new Set(state.seen) : null;
    this.seenCharacters = state.seen?.join('').length ?? 0;
  }

  /** Records the key of the next group, and returns what is wrong with it, if anything. */
  checkNextKey(key: GroupKey): string | undefined {
    const { lastKey } = this;
    this.lastKey = key;
    if (lastKey !== undefined) {
      this.possibleOrders = this.possibleOrders.filter((order) => SORT_ORDERS[order]!(lastKey, key));
    }
    if (!this.seenKeys) {
      return this.possibleOrders.length > 0 ? undefined : `the key "${key}" follows "${lastKey}" out of order`;
    }
    const text = String(key);
    if (this.seenKeys.has(text)) {
      return `the key "${key}" comes again after other keys`;
    }
    this.seenKeys.add(text);
    this.seenCharacters += text.length;
    if (this.seenCharacters > MAX_SEEN_CHARACTERS) {
      this.seenKeys = null;
    }
    return undefined;
  }

  checkpoint(): KeyOrderState {
    return { last: this.lastKey, orders: this.possibleOrders, seen: this.seenKeys ? [...this.seenKeys] : null };
  }
}
