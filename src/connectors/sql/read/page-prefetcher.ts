/** The pages of a `Keyset`, with rows in any form. */
interface Pages<Row> {
  page(after: readonly unknown[] | undefined, limit: number): Promise<{ rows: Row[] }>;
  keyOf(row: Row): unknown[];
}

/**
 * Hands rows over from one page while the database works on the next. It needs a unique key, since it splits a page
 * anywhere, and a step that does not change what it reads.
 */
export class PagePrefetcher<Row = unknown[]> {
  private page: Row[] = [];
  private nextPage?: Promise<{ rows: Row[] }>;

  constructor(
    private readonly keyset: Pages<Row>,
    private after: readonly unknown[] | undefined,
  ) {}

  /** Gives up to `limit` rows. Further pages are asked for with `pageRows` rows. */
  async take(limit: number, pageRows: number): Promise<Row[]> {
    if (this.page.length === 0) {
      const pendingPage = this.nextPage ?? this.keyset.page(this.after, pageRows);
      this.nextPage = undefined;
      const { rows } = await pendingPage;
      this.page = rows;
      if (this.page.length > 0) {
        this.after = this.keyset.keyOf(this.page.at(-1)!);
        this.nextPage = this.keyset.page(this.after, pageRows);
        // Its error belongs to the read that needs its rows.
        this.nextPage.catch(() => {});
      }
    }
    return this.page.splice(0, limit);
  }

  async close(): Promise<void> {
    await Promise.allSettled([this.nextPage]);
  }
}
