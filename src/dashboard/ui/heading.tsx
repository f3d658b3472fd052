import { useLayoutEffect, useRef } from 'preact/hooks';

/** The page's title. It takes the focus when it changes, so that keyboards and screen readers begin at the new page. */
export function Heading({ children: text }: { children: string }) {
  const heading = useRef<HTMLHeadingElement>(null);
  // A later effect could take the focus from a field in which the user has begun to type.
  useLayoutEffect(() => {
    document.title = `${text} · Chunkwise`;
    // Arrow keys go on working in a list that has just changed the page.
    if (!(document.activeElement instanceof HTMLSelectElement)) {
      heading.current?.focus();
    }
  }, [text]);
  return (
    <h1 ref={heading} tabIndex={-1}>
      {text}
    </h1>
  );
}
