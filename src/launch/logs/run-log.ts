import { messageOf } from '../../core/errors.js';
import { toStorableText } from '../../core/status.js';
import type { Database } from '../../database/database.js';
import type { LogLineEntity } from '../../repository/entities/log-line.entity.js';
import { newId } from '../../repository/ids.js';
import { type LogKey, type LogLine, MAX_LOG_LINES, saveLogLines, surplusLines } from '../../repository/log-lines.js';
import { SafeLogger } from '../../logging/safe-logger.js';
import type { Secrets } from '../../core/secrets.js';

const SAVE_EVERY_MS = 1000;
const MAX_MESSAGE_LENGTH = 4000;
const MAX_STACK_LENGTH = 8000;

/**
 * Collects the lines that one execution or partition logs in this process, and stores them in the background, apart
 * from its transactions. Nothing here can fail the run, and a run that logs nothing causes no query.
 */
export class RunLog {
  private readonly timer: NodeJS.Timeout;
  private lines: LogLineEntity[] = [];
  private hasGap = false;
  private saving: Promise<void> | undefined;
  private lastProblem: unknown;
  private isClosed = false;

  /** Call it outside any transaction: on SQLite, a write that is started inside one would wait for itself. */
  constructor(
    private readonly database: Database,
    private readonly secrets: Secrets,
    private readonly key: LogKey,
  ) {
    this.timer = setInterval(() => void this.saveUnlessSaving(), SAVE_EVERY_MS);
  }

  add({ level, step, message, stack }: Omit<LogLine, 'at'>): void {
    if (this.isClosed) {
      return;
    }
    this.lines.push({
      ...this.key,
      id: newId(),
      loggedAt: Date.now(),
      level,
      step: step === null ? null : this.toStored(step, MAX_MESSAGE_LENGTH),
      message: this.toStored(message, MAX_MESSAGE_LENGTH),
      stack: stack === null ? null : this.toStored(stack, MAX_STACK_LENGTH),
    });
    if (this.lines.length >= 2 * MAX_LOG_LINES) {
      this.dropSurplus();
    }
  }

  /** Stores the lines so far. Those that cannot be stored are kept for the next time. */
  async flush(): Promise<void> {
    await this.saving;
    await this.saveUnlessSaving();
  }

  /** Stores what is left, and ignores later lines. */
  async close(): Promise<void> {
    clearInterval(this.timer);
    this.isClosed = true;
    await this.flush();
    if (this.lines.length > 0) {
      new SafeLogger().warn(`The last lines of this run's log could not be stored: ${messageOf(this.lastProblem)}`);
    }
  }

  private async saveUnlessSaving(): Promise<void> {
    if (!this.saving && this.lines.length > 0) {
      this.saving = this.save().finally(() => {
        this.saving = undefined;
      });
    }
    await this.saving;
  }

  private async save(): Promise<void> {
    this.dropSurplus();
    const batch = this.lines;
    this.lines = [];
    try {
      await this.database.use((manager) => saveLogLines(manager, this.key, batch, this.hasGap));
    } catch (error) {
      this.lastProblem = error;
      this.lines = [...batch, ...this.lines];
    }
  }

  private dropSurplus(): void {
    const surplus = new Set(surplusLines(this.lines));
    if (surplus.size > 0) {
      this.lines = this.lines.filter((line) => !surplus.has(line));
      this.hasGap = true;
    }
  }

  /** Secrets go before the cut, which could leave half of one. The copy lets go of the uncut text. */
  private toStored(text: string, maxLength: number): string {
    const redacted = this.secrets.redact(text);
    const cut = toStorableText(redacted, maxLength) + (redacted.length > maxLength ? '…' : '');
    return Buffer.from(cut).toString();
  }
}
