import type { Page } from '../core/definition.js';
import type { RejectedRecord } from '../core/store.js';
import type { Inbox } from '../launch/inboxes/job-inboxes.js';
import type { TablePage, TableQuery } from '../launch/operator/table-list.js';
import type { TemplateFormat } from '../launch/operator/templates.js';
import type { JobDescription } from '../launch/registry/job-registry.js';
import type { ExecutionFilter } from '../repository/execution-repository.js';
import type { Execution } from '../repository/execution-types.js';
import type { LogLine } from '../repository/log-lines.js';
import type { NotificationDelivery } from '../repository/notifications.js';
import type { RejectCause } from '../repository/reject-causes.js';

export type Parameters = Readonly<Record<string, string | string[]>>;

export interface InputFile {
  readonly field: string;
  readonly name: string;
  readonly content: AsyncIterable<Uint8Array>;
}

export interface Launch {
  readonly parameters: Parameters;
  readonly files: readonly InputFile[];
  readonly idempotencyKey?: string;
  /** True makes it a check. */
  readonly check?: boolean;
}

/** Where the commands are carried out: in this process, or by a server. */
export interface Backend {
  jobs(): Promise<JobDescription[]>;
  inboxes(): Promise<Inbox[]>;
  launch(jobName: string, launch: Launch): Promise<Execution>;
  /** Launches or checks the uploads of an earlier execution. */
  launchFrom(id: string, launch: Omit<Launch, 'files'>): Promise<Execution>;
  template(jobName: string, format: TemplateFormat): Promise<Uint8Array>;
  restart(id: string, parameters: Parameters): Promise<Execution>;
  stop(id: string): Promise<Execution>;
  correct(id: string, launch: Launch): Promise<Execution>;
  undo(id: string): Promise<Execution>;
  tables(query: TableQuery): Promise<TablePage>;
  /** The execution once it has ended, or as it stands after `seconds`. */
  wait(id: string, seconds: number): Promise<Execution>;
  latest(limit: number, filter: ExecutionFilter): Promise<Execution[]>;
  logs(id: string, cursor: string | undefined): Promise<Page<LogLine>>;
  notifications(id: string): Promise<NotificationDelivery[]>;
  rejects(id: string, cursor: string | undefined): Promise<Page<RejectedRecord>>;
  rejectsSummary(id: string, limit: number): Promise<Page<RejectCause>>;
  rejectsCsv(id: string): Promise<AsyncIterable<string | Uint8Array>>;
  /** The paths or addresses of the first output files. */
  outputs(id: string, limit: number): Promise<Page<string>>;
  /** Makes this process run the execution whenever it has no live owner. A remote backend leaves that to the server. */
  adopt?(execution: Execution): void;
  close(): Promise<void>;
}
