/** A shorter value would match ordinary text too often. */
const MIN_SECRET_LENGTH = 4;
const PASSWORD_IN_URL = /(:\/\/[^\s:/@]{0,256}:)[^\s/]{1,256}@/g;
const HIDDEN = '***';

/** Takes the secrets of the settings out of text that is stored or sent. */
export class Secrets {
  // Logging this object does not show a private field.
  readonly #spellings: readonly string[];

  constructor(secrets: readonly string[]) {
    const spellings = secrets
      .filter((secret) => secret.length >= MIN_SECRET_LENGTH)
      .flatMap((secret) => [
        secret,
        encodeURIComponent(secret.replace(/\p{Cs}/gu, '\uFFFD')),
        JSON.stringify(secret).slice(1, -1),
      ]);
    // The longest come first, because one secret may contain another.
    this.#spellings = [...new Set(spellings)].sort((a, b) => b.length - a.length);
  }

  /** Hides each secret as it is, URL-encoded and escaped as in JSON, and also the password of any address. */
  redact(text: string): string {
    const redacted = this.#spellings.reduce((rest, spelling) => rest.replaceAll(spelling, HIDDEN), text);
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
