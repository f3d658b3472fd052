import type { Keyset } from './keyset.js';

/**
 * Hands rows over from one page while the database works on the next. It needs a unique key, since it parts a page
 * anywhere, and a step that does not change what it reads.
 */
export class PagesAhead {
  private page: unknown[][] = [];
  private next?: Promise<unknown[][]>;

  constructor(
    private readonly keyset: Keyset,
    private after: readonly unknown[] | undefined,
  ) {}

  /** Up to `limit` rows. Further pages are asked for with `pageRows` rows. */
  async take(limit: number, pageRows: number): Promise<unknown[][]> {
    if (this.page.length === 0) {
      const due = this.next ?? this.keyset.page(this.after, pageRows);
      this.next = undefined;
      this.page = await due;
      if (this.page.length > 0) {
        this.next = this.keyset.page((this.after = this.keyset.keyOf(this.page.at(-1)!)), pageRows);
        // Its error belongs to the read that needs its rows.
        this.next.catch(() => {});
      }
    }
    return this.page.splice(0, limit);
  }

  async close(): Promise<void> {
    await Promise.allSettled([this.next]);
  }
}
