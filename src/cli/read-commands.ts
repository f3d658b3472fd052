import type { BatchStatus } from '../core/status.js';
import type { ExecutionFilter } from '../repository/execution-repository.js';
import { EXIT, exitCodeOfStatus, UsageError } from './exit-codes.js';
import { follow, show } from './follow.js';
import { describeJob, describeReject, listCauses, listExecutions, listJobs, rejectAsJsonLine } from './report.js';
import type { Session } from './session.js';

const LISTED_EXECUTIONS = 20;
const LISTED_CAUSES = 10_000;

export interface StatusOptions {
  readonly wait?: boolean;
  readonly checks?: boolean;
  readonly job?: string;
  readonly status?: BatchStatus;
  readonly open?: boolean;
  readonly since?: string;
  readonly until?: string;
  readonly search?: string;
}

/** The `jobs` command: lists the jobs, or describes one. */
export async function jobs(session: Session, name: string | undefined): Promise<number> {
  const { backend, terminal, options } = session;
  const found = name === undefined ? await backend.jobs() : await session.job(name);
  if (options.json) {
    await terminal.json(found);
  } else {
    await terminal.text(Array.isArray(found) ? listJobs(found) : describeJob(found));
  }
  return EXIT.done;
}

/** The `template` command: prints an empty file with the columns that a job wants. */
export async function template({ backend, terminal }: Session, name: string, { xlsx = false }): Promise<number> {
  if (xlsx && process.stdout.isTTY) {
    throw new UsageError('A workbook cannot be shown in a terminal. Add > template.xlsx.');
  }
  await terminal.data(await backend.template(name, xlsx ? 'xlsx' : 'csv'));
  return EXIT.done;
}

/** The `status` command: shows one execution, or lists the latest. */
export async function status(session: Session, id: string | undefined, statusOptions: StatusOptions): Promise<number> {
  const { backend, terminal, options } = session;
  const { wait = false, checks } = statusOptions;
  const filter = filterOf(statusOptions);
  if (id === undefined) {
    if (wait) {
      throw new UsageError('--wait needs the id of an execution.');
    }
    const latest = await backend.latest(LISTED_EXECUTIONS, { ...filter, check: checks });
    if (options.json) {
      await terminal.json(latest);
    } else {
      await terminal.text(listExecutions(latest));
    }
    return EXIT.done;
  }
  if (Object.values(filter).some((value) => value !== undefined)) {
    throw new UsageError('Give either the id of an execution, or filters for the list.');
  }
  let execution = await backend.wait(id, 0);
  if (wait) {
    execution = await follow(session, execution);
  }
  await show(session, execution);
  return wait ? exitCodeOfStatus(execution.status) : EXIT.done;
}

function filterOf({ job, status, open, since, until, search }: StatusOptions): ExecutionFilter {
  const byStatus: ExecutionFilter = open ? { status: ['FAILED'], restarted: false } : { status: status && [status] };
  return { job, since, until, q: search, ...byStatus };
}

/** The `tables` command: lists the tables and views that a table job may be given. */
export async function tables({ backend, terminal, options }: Session, place: { dataSource?: string; schema?: string }) {
  const { dataSource, schema } = place;
  const names: string[] = [];
  let cursor: string | undefined;
  do {
    const { items, next } = await backend.tables({ dataSource, schema, cursor });
    names.push(...items.map(({ name }) => name));
    cursor = next ?? undefined;
  } while (cursor !== undefined);
  await (options.json ? terminal.json(names) : terminal.text(names));
  return EXIT.done;
}

/** The `rejects` command: prints an execution's rejects, until they end or the pipe is closed. */
export async function rejects(
  { backend, terminal, options }: Session,
  id: string,
  { csv = false, summary = false },
): Promise<number> {
  if (summary) {
    const { items } = await backend.rejectsSummary(id, LISTED_CAUSES);
    await (options.json ? terminal.json(items) : terminal.text(listCauses(items)));
    return EXIT.done;
  }
  if (csv) {
    for await (const piece of await backend.rejectsCsv(id)) {
      const isPipeOpen = await terminal.data(piece);
      if (!isPipeOpen) {
        break;
      }
    }
    return EXIT.done;
  }
  let cursor: string | undefined;
  for (;;) {
    const { items, next } = await backend.rejects(id, cursor);
    const isPipeOpen = options.json
      ? await terminal.data(items.map(rejectAsJsonLine).join(''))
      : await terminal.text(items.map(describeReject));
    if (!isPipeOpen || next === null) {
      return EXIT.done;
    }
    cursor = next;
  }
}
