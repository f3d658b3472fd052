/** A number kept as its text. The JSON writers write it as a number again; everything else sees the text. */
export class JsonNumber {
  constructor(readonly text: string) {
    if (!/^-?(0|[1-9]\d*)(\.\d+)?(e[+-]?\d+)?$/i.test(text)) {
      throw new TypeError(`"${text}" is not a JSON number.`);
    }
  }

  toString(): string {
    return this.text;
  }

  toJSON(): string {
    return this.text;
  }
}
