/** A way of writing values that has two conventions, such as numbers with a decimal point or a decimal comma. */
export interface Notation<Choice extends string, Value> {
  /** The name of the parameter with which the user chooses a convention. */
  readonly parameter: string;
  /** A sentence that tells the user what to set that parameter to. */
  readonly advice: string;
  readonly alternatives: readonly [Choice, Choice];
  /** The convention that needs no warning when the file shows it. */
  readonly usualChoice?: Choice;
  read(text: string, choice: Choice): Value | undefined;
  /** Returns the convention to assume, with a warning, for a text with two readings when nothing in the file decides. */
  assume(text: string): Choice | undefined;
  /** Returns false for a value that the column cannot hold. Such a cell is a mistake, and proves nothing. */
  fitsColumn(value: Value): boolean;
  /** Returns the words that complete "read with …". */
  describe(choice: Choice): string;
  /** Writes a value for a message. */
  format(value: Value): string;
}

/** Says why a cell has no value. The message is written to follow the cell's text. */
export class Unreadable {
  constructor(readonly message: string) {}
}

/** This share of the votes outweighs a few mistyped cells. A closer vote means that the column mixes both conventions. */
const MAJORITY = 0.9;
const MIXED = 'mixed';

/**
 * Finds which convention one column follows, and reads its cells by it. A cell that can be read in only one way is a
 * vote for that way. The result never differs from row to row.
 */
export class Convention<Choice extends string = string, Value = unknown> {
  /** The convention by which cells are read. A checkpoint keeps it. */
  choice: Choice | typeof MIXED | undefined;
  observedCount = 0;
  private readonly votes: [number, number] = [0, 0];
  private ambiguousCount = 0;
  private firstAmbiguousText: string | undefined;

  constructor(
    readonly notation: Notation<Choice, Value>,
    readonly configuredChoice: Choice | undefined,
    private readonly warn: (message: string) => void,
  ) {
    this.choice = configuredChoice;
  }

  /** True while there are cells with two readings, and none that decides. */
  get isAmbiguous(): boolean {
    return this.ambiguousCount > 0 && this.votes[0] + this.votes[1] === 0;
  }

  /** The convention that would be assumed if no cell decided. */
  get assumedChoice(): Choice | undefined {
    return this.firstAmbiguousText === undefined ? undefined : this.notation.assume(this.firstAmbiguousText);
  }

  /** The convention that the column's own cells show. */
  get observedChoice(): Choice | typeof MIXED | undefined {
    const total = this.votes[0] + this.votes[1];
    if (total === 0) {
      return undefined;
    }
    const winner = this.votes.findIndex((votes) => votes >= total * MAJORITY);
    return this.notation.alternatives[winner] ?? MIXED;
  }

  /** Counts one cell of the survey. */
  observe(text: string): void {
    const [first, second] = this.readBothWays(text);
    this.observedCount++;
    if (first === second) {
      return;
    }
    if (first !== undefined && second !== undefined) {
      this.ambiguousCount++;
      this.firstAmbiguousText ??= text;
    } else if (this.notation.fitsColumn((first ?? second)!)) {
      const alternative = first === undefined ? 1 : 0;
      this.votes[alternative]++;
    }
  }

  /** Sets `choice` at the end of the survey. Returns the reason if most cells stay unreadable. */
  decide(choiceOfOtherColumns: Choice | undefined): string | undefined {
    const { notation, observedChoice, firstAmbiguousText } = this;
    this.choice = observedChoice;
    if (observedChoice === MIXED) {
      const both = notation.alternatives.map((choice) => notation.describe(choice)).join(' and ');
      this.warn(`mixes ${both}. ${notation.advice}`);
      return undefined;
    }
    if (observedChoice) {
      this.warnOfChoice(observedChoice);
      return undefined;
    }
    if (firstAmbiguousText === undefined) {
      return undefined;
    }
    if (choiceOfOtherColumns) {
      this.choice = choiceOfOtherColumns;
      this.warnOfChoice(choiceOfOtherColumns, ', like the other columns');
      return undefined;
    }
    this.choice = this.assumeAndWarn(firstAmbiguousText);
    const isMostlyAmbiguous = this.ambiguousCount * 2 > this.observedCount;
    if (this.choice || !isMostlyAmbiguous) {
      return undefined;
    }
    return `"${firstAmbiguousText}" ${this.describeAmbiguity(firstAmbiguousText).message}`;
  }

  /** Returns undefined when the text is not a value under either convention. */
  read(text: string): Value | Unreadable | undefined {
    const { notation, choice } = this;
    if (choice !== undefined && choice !== MIXED) {
      return notation.read(text, choice) ?? this.describeOtherConvention(text, choice);
    }
    const [first, second] = this.readBothWays(text);
    if (first === second) {
      return first;
    }
    if (first === undefined || second === undefined) {
      if (!choice) {
        this.warnOfChoice(notation.alternatives[first === undefined ? 1 : 0]);
      }
      return first ?? second;
    }
    const assumed = choice ? undefined : this.assumeAndWarn(text);
    return assumed ? notation.read(text, assumed) : this.describeAmbiguity(text);
  }

  private readBothWays(text: string): [Value | undefined, Value | undefined] {
    const { notation } = this;
    return [notation.read(text, notation.alternatives[0]), notation.read(text, notation.alternatives[1])];
  }

  private warnOfChoice(choice: Choice, reason = ''): void {
    const { notation } = this;
    if (choice === notation.usualChoice && !reason) {
      return;
    }
    this.warn(`read with ${notation.describe(choice)}${reason}. Set ${notation.parameter} if that is wrong`);
  }

  private assumeAndWarn(text: string): Choice | undefined {
    const choice = this.notation.assume(text);
    if (choice) {
      this.warnOfChoice(choice, ', although its cells can be read in two ways');
    }
    return choice;
  }

  /** Explains a text that `choice` cannot read, if the other convention could. */
  private describeOtherConvention(text: string, choice: Choice): Unreadable | undefined {
    const { notation } = this;
    const isReadable = this.readBothWays(text).some((value) => value !== undefined && notation.fitsColumn(value));
    if (!isReadable) {
      return undefined;
    }
    const source = this.configuredChoice ? `${notation.parameter} asks for` : 'the rest of the column has';
    return new Unreadable(`is not written with ${notation.describe(choice)}, which ${source}`);
  }

  private describeAmbiguity(text: string): Unreadable {
    const readings = this.readBothWays(text).map((value) => this.notation.format(value!));
    return new Unreadable(`can be ${readings.join(' or ')}, and the column does not decide. ${this.notation.advice}`);
  }
}
