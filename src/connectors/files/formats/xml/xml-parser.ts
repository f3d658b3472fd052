import { createRequire } from 'node:module';
import type * as Saxes from 'saxes';

const OPTIONS = { position: false, xmlns: false } as const;

/** Loads saxes at the first call, so that an application that reads no XML does not. */
export function newXmlParser(): Saxes.SaxesParser<typeof OPTIONS> {
  const { SaxesParser } = createRequire(import.meta.url)('saxes') as typeof Saxes;
  return new SaxesParser(OPTIONS);
}
