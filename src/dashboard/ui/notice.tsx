import type { ComponentChildren } from 'preact';

/** Nothing, without children. */
export function Notice({ tone, children }: { tone: 'bad' | 'warn' | 'info'; children: ComponentChildren }) {
  return children ? (
    <div class={`notice ${tone}`} role={tone === 'bad' ? 'alert' : undefined}>
      {children}
    </div>
  ) : null;
}
