/** After so many rows without a failure, a precaution costs more than the next failure will. */
const WARY_ROWS = 30_000;

/** Tells a writer whether to take a precaution against bad rows, which tend to come together. */
export class Wariness {
  private remainingRows = 0;

  noteFailure(): void {
    this.remainingRows = WARY_ROWS;
  }

  /** Whether there has been a failure shortly before these rows. It counts them as passed. */
  isWaryOf(rowCount: number): boolean {
    const isWary = this.remainingRows > 0;
    this.remainingRows -= rowCount;
    return isWary;
  }
}
