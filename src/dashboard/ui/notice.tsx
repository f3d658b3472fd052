import type { ComponentChildren } from 'preact';

/** A message in a coloured box. Without children it renders nothing. */
export function Notice({ tone, children }: { tone: 'bad' | 'warn' | 'info'; children: ComponentChildren }) {
  return children ? (
    <div class={`notice ${tone}`} role={tone === 'bad' ? 'alert' : undefined}>
      {children}
    </div>
  ) : null;
}
