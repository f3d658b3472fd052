/** A shorter value would match ordinary text too often. */
const MIN_SECRET_LENGTH = 4;
/** A password like `test` or `chunkwise` is also a part of other names, which hiding would spoil, and give it away too. */
const PLAIN_WORD = /^[A-Za-z]{1,12}$/;
const PASSWORD_IN_URL = /(:\/\/[^\s:/@]{0,256}:)[^\s/]{1,256}@/g;
const HIDDEN = '***';

/** Takes the secrets of the settings out of text that is stored or sent. */
export class Secrets {
  // Logging this object does not show a private field.
  readonly #patterns: readonly (string | RegExp)[];

  constructor(secrets: readonly string[]) {
    const spellings = secrets
      .filter((secret) => secret.length >= MIN_SECRET_LENGTH)
      .flatMap((secret) => [
        secret,
        encodeURIComponent(secret.replace(/\p{Cs}/gu, '\uFFFD')),
        JSON.stringify(secret).slice(1, -1),
      ]);
    // The longest come first, because one secret may contain another.
    const longestFirst = [...new Set(spellings)].sort((a, b) => b.length - a.length);
    this.#patterns = longestFirst.map((text) => (PLAIN_WORD.test(text) ? new RegExp(`\\b${text}\\b`, 'g') : text));
  }

  /** Hides each secret as it is, URL-encoded and escaped as in JSON, and also the password of any address. */
  redact(text: string): string {
    const redacted = this.#patterns.reduce<string>((rest, pattern) => rest.replaceAll(pattern, HIDDEN), text);
    return redacted.replace(PASSWORD_IN_URL, `$1${HIDDEN}@`);
  }
}

/** Decodes a part of an address, which may be a password with a stray percent sign. */
export function decodeIfValid(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}
