/** A way of writing values that has two rival conventions, such as the decimal point and the decimal comma. */
export interface Notation<Choice extends string, Value> {
  /** The parameter that settles the matter, and what to set it to. */
  readonly advice: string;
  readonly parameter: string;
  readonly rivals: readonly [Choice, Choice];
  read(text: string, choice: Choice): Value | undefined;
  /** The convention to assume, with a warning, for a text with two readings when nothing in the file decides. */
  presume(text: string): Choice | undefined;
  /** False for a value that the column cannot hold. Such a cell is a mistake, and proves nothing. */
  fits(value: Value): boolean;
  /** Completes "read with …". */
  describe(choice: Choice): string;
  show(value: Value): string;
  /** The convention that needs no warning when the file shows it. */
  readonly plain?: Choice;
}

/** Why a cell has no value. The message follows the cell's text. */
export class Unreadable {
  constructor(readonly message: string) {}
}

/** Outvotes a few mistyped cells. A closer vote means that the column mixes both conventions. */
const MAJORITY = 0.9;
const MIXED = 'mixed';

/** Which convention one column follows. It is found from the column's cells, and never differs from row to row. */
export class Convention<Choice extends string = string, Value = unknown> {
  /** What a checkpoint keeps. */
  choice: Choice | typeof MIXED | undefined;
  seen = 0;
  private readonly votes: [number, number] = [0, 0];
  private doubtful = 0;
  private example: string | undefined;

  constructor(
    readonly notation: Notation<Choice, Value>,
    readonly given: Choice | undefined,
    private readonly warn: (message: string) => void,
  ) {
    this.choice = given;
  }

  /** True while there are cells with two readings, and none that decides. */
  get inDoubt(): boolean {
    return this.doubtful > 0 && this.votes[0] + this.votes[1] === 0;
  }

  get presumed(): Choice | undefined {
    return this.example === undefined ? undefined : this.notation.presume(this.example);
  }

  /** What the column's own cells show. */
  get shown(): Choice | typeof MIXED | undefined {
    const total = this.votes[0] + this.votes[1];
    if (total === 0) return undefined;
    return this.notation.rivals[this.votes.findIndex((votes) => votes >= total * MAJORITY)] ?? MIXED;
  }

  observe(text: string): void {
    const [first, second] = this.readings(text);
    this.seen++;
    if (first === second) return;
    if (first !== undefined && second !== undefined) {
      this.doubtful++;
      this.example ??= text;
    } else if (this.notation.fits((first ?? second)!)) this.votes[first === undefined ? 1 : 0]++;
  }

  /** Decides, with the help of what the other columns agree on. Returns the reason if most cells stay unreadable. */
  settle(others: Choice | undefined): string | undefined {
    const { notation, shown, example } = this;
    this.choice = shown;
    if (shown === MIXED) {
      this.warn(`mixes ${notation.rivals.map((rival) => notation.describe(rival)).join(' and ')}. ${notation.advice}`);
    } else if (shown) this.announce(shown);
    else if (example !== undefined && others) {
      this.choice = others;
      this.announce(others, ', like the other columns');
    } else if (example !== undefined) {
      this.choice = this.presume(example);
      if (!this.choice && this.doubtful * 2 > this.seen) return `"${example}" ${this.doubt(example).message}`;
    }
    return undefined;
  }

  /** Undefined when the text is no value under either convention. */
  read(text: string): Value | Unreadable | undefined {
    const { notation, choice } = this;
    if (choice !== undefined && choice !== MIXED) {
      const value = notation.read(text, choice);
      if (value !== undefined) return value;
      if (!this.readings(text).some((reading) => reading !== undefined && notation.fits(reading))) return undefined;
      const source = this.given ? `${notation.parameter} asks for` : 'the rest of the column has';
      return new Unreadable(`is not written with ${notation.describe(choice)}, which ${source}`);
    }
    const [first, second] = this.readings(text);
    if (first === second) return first;
    if (first === undefined || second === undefined) {
      if (!choice) this.announce(notation.rivals[first === undefined ? 1 : 0]);
      return first ?? second;
    }
    const presumed = choice ? undefined : this.presume(text);
    return presumed ? notation.read(text, presumed) : this.doubt(text);
  }

  private readings(text: string): [Value | undefined, Value | undefined] {
    const { notation } = this;
    return [notation.read(text, notation.rivals[0]), notation.read(text, notation.rivals[1])];
  }

  private announce(choice: Choice, reason = ''): void {
    const { notation } = this;
    if (choice === notation.plain && !reason) return;
    this.warn(`read with ${notation.describe(choice)}${reason}. Set ${notation.parameter} if that is wrong`);
  }

  private presume(text: string): Choice | undefined {
    const choice = this.notation.presume(text);
    if (choice) this.announce(choice, ', although its cells can be read in two ways');
    return choice;
  }

  private doubt(text: string): Unreadable {
    const readings = this.readings(text).map((value) => this.notation.show(value!));
    return new Unreadable(`can be ${readings.join(' or ')}, and the column does not decide. ${this.notation.advice}`);
  }
}
