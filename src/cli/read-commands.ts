import { EXIT, exitCodeOfStatus, UsageError } from './exit-codes.js';
import { follow, show } from './follow.js';
import { describeJob, describeReject, listExecutions, listJobs, rejectAsJsonLine } from './report.js';
import type { Session } from './session.js';

const LISTED_EXECUTIONS = 20;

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

/** The `status` command: shows one execution, or lists the latest. */
export async function status(session: Session, id: string | undefined, { wait = false }): Promise<number> {
  const { backend, terminal, options } = session;
  if (id === undefined) {
    if (wait) {
      throw new UsageError('--wait needs the id of an execution.');
    }
    const latest = await backend.latest(LISTED_EXECUTIONS);
    if (options.json) {
      await terminal.json(latest);
    } else {
      await terminal.text(listExecutions(latest));
    }
    return EXIT.done;
  }
  let execution = await backend.wait(id, 0);
  if (wait) {
    execution = await follow(session, execution);
  }
  await show(session, execution);
  return wait ? exitCodeOfStatus(execution.status) : EXIT.done;
}

/** The `rejects` command: prints an execution's rejects, until they end or the pipe is closed. */
export async function rejects({ backend, terminal, options }: Session, id: string, { csv = false }): Promise<number> {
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
