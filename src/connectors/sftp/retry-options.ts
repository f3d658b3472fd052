/** How often an SFTP tasklet tries again when its connection fails. */
export interface RetryOptions {
  /** Tries after a refused or dropped connection, or a time-out, the first included. 3 by default. */
  readonly attempts?: number;
  /** The wait before the second try, doubled for each later one. 1 by default. */
  readonly retryDelaySeconds?: number;
}
