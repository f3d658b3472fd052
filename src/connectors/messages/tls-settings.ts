import { readFileSync } from 'node:fs';
import { FatalError } from '../../core/errors.js';
import { checkSettingKeys } from '../named-targets.js';

/** The paths of PEM files, which are read at start. */
export interface TlsFiles {
  /** The authority that signed the server's certificate, if Node does not trust it already. */
  readonly caFile?: string;
  /** A client certificate and its key. */
  readonly certFile?: string;
  readonly keyFile?: string;
}

/** The contents of `TlsFiles`, under the names that Node's `tls.connect` takes. */
export type TlsContents = Partial<Record<'ca' | 'cert' | 'key', string>>;

const PARTS = ['ca', 'cert', 'key'] as const;

export function readTlsFiles(value: unknown): TlsContents {
  const paths = checkSettingKeys(
    value,
    PARTS.map((part) => `${part}File`),
  );
  const contents: TlsContents = {};
  for (const part of PARTS) {
    const path = paths[`${part}File`];
    if (path === undefined) {
      continue;
    }
    if (typeof path !== 'string') {
      throw new FatalError(`tls.${part}File must be text`);
    }
    try {
      contents[part] = readFileSync(path, 'utf8');
    } catch (error) {
      // The cause is dropped because it quotes the path, and a key may have been given as the path by mistake.
      throw new FatalError(`tls.${part}File cannot be read (${(error as NodeJS.ErrnoException).code})`);
    }
  }
  return contents;
}

/** Whether the error is Node's refusal of a server's certificate, which another try cannot cure. */
export function isCertificateError(error: unknown): boolean {
  return /CERT|UNABLE_TO_VERIFY/.test(String((error as { code?: unknown } | undefined)?.code));
}
