const CLEAR_LINE = '\r\x1b[K';

/** Shows control characters as text, so that escape codes in a file's name or cells cannot control the terminal. */
export function printable(text: string): string {
  return text.replace(
    /(?![\n\t])\p{Cc}/gu,
    (character) => `\\x${character.charCodeAt(0).toString(16).padStart(2, '0')}`,
  );
}

/**
 * Standard output gets the command's result and nothing else: whatever a job or a logger writes there goes to standard
 * error, above the progress line.
 */
export class Terminal {
  readonly isInteractive = process.stderr.isTTY === true && process.env.TERM !== 'dumb';
  private readonly writeOut = process.stdout.write.bind(process.stdout);
  private readonly writeError = process.stderr.write.bind(process.stderr);
  private showsProgress = false;

  constructor() {
    const divert = ((...pieces: Parameters<typeof this.writeError>) => {
      this.progress('');
      this.writeError(...pieces);
      return true;
    }) as typeof this.writeError;
    for (const stream of [process.stdout, process.stderr]) {
      // A closed pipe, as after `| head`, must not end a run.
      stream.on('error', () => {});
      stream.write = divert;
    }
  }

  /** Writes to standard output. It resolves once that is done, with false if the pipe has been closed. */
  data(piece: string | Uint8Array): Promise<boolean> {
    this.progress('');
    return new Promise((resolve, reject) => {
      this.writeOut(piece, (error?: NodeJS.ErrnoException | null) => {
        if (error && error.code !== 'EPIPE') {
          reject(error);
        } else {
          resolve(!error);
        }
      });
    });
  }

  text(lines: readonly string[]): Promise<boolean> {
    return this.data(lines.map((line) => `${printable(line)}\n`).join(''));
  }

  json(value: unknown): Promise<boolean> {
    return this.data(`${JSON.stringify(value)}\n`);
  }

  /** Writes a message for the user to standard error. */
  note(text: string): void {
    process.stderr.write(`${printable(text)}\n`);
  }

  /** Replaces the progress line, on an interactive terminal only. An empty line clears it. */
  progress(line: string): void {
    if (!this.isInteractive || (!line && !this.showsProgress)) {
      return;
    }
    this.writeError(CLEAR_LINE + printable(line).slice(0, (process.stderr.columns || 80) - 1));
    this.showsProgress = line !== '';
  }

  flush(): Promise<unknown> {
    this.progress('');
    return new Promise((resolve) => this.writeError('', resolve));
  }
}
