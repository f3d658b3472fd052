import type { ComponentChildren } from 'preact';
import type { Pages } from '../api/use-json.js';
import { Notice } from './notice.js';

export function Section(props: { title: string; tools?: ComponentChildren; children: ComponentChildren }) {
  return (
    <section class="card list" aria-label={props.title}>
      <header class="row">
        <h2>{props.title}</h2>
        {props.tools}
      </header>
      {props.children}
    </section>
  );
}

interface TableProps {
  readonly label: string;
  /** On a narrow screen, shows each row as a few lines. A cell's `data-label` then stands in for its heading. */
  readonly isStackedOnPhones?: boolean;
  readonly children: ComponentChildren;
}

/** A table that scrolls sideways by itself, by the arrow keys too, so that the page need not. */
export function Table({ label, isStackedOnPhones, children }: TableProps) {
  return (
    <div class="scroll" role="group" aria-label={label} tabIndex={0}>
      <table class={isStackedOnPhones ? 'stacked' : undefined}>{children}</table>
    </div>
  );
}

/** For users' data: spaces and line breaks are kept, and only a long text wraps. */
export function Cell({ colSpan, children }: { colSpan?: number; children: ComponentChildren }) {
  return (
    <td class="cell" colSpan={colSpan}>
      <div>{children}</div>
    </td>
  );
}

interface PagedProps<Item> {
  readonly pages: Pages<Item>;
  readonly empty: ComponentChildren;
  readonly children: (items: readonly Item[]) => ComponentChildren;
}

/** A page of a list, in each of its states. */
export function Paged<Item>({ pages: { items, error, number, previous, next }, empty, children }: PagedProps<Item>) {
  return (
    <>
      <Notice tone="bad">{error}</Notice>
      {items?.length ? children(items) : !error && <p class="empty">{items ? empty : 'Loading…'}</p>}
      {(previous ?? next) && (
        <footer class="row end">
          <span class="muted" role="status">
            Page {number}
          </span>
          {/* A disabled button would drop the focus at the last page. */}
          <button aria-disabled={!previous} onClick={previous}>
            Previous
          </button>
          <button aria-disabled={!next} onClick={next}>
            Next
          </button>
        </footer>
      )}
    </>
  );
}
