import type { Inbox } from '../launch/inboxes/job-inboxes.js';
import { EXIT } from './exit-codes.js';
import { formatCount, formatTable } from './report.js';
import type { Session } from './session.js';

const HEADINGS = ['INBOX', 'JOB', 'FROM', 'WAITING', 'LAST FILE', 'EXECUTION', 'STATUS', 'PROBLEM'];

/** The `inboxes` command: lists the inboxes, each with its last file and any problem that it has now. */
export async function inboxes({ backend, terminal, options }: Session): Promise<number> {
  const found = await backend.inboxes();
  if (options.json) {
    await terminal.json(found);
  } else {
    await terminal.text(found.length > 0 ? formatTable([HEADINGS, ...found.map(cellsOf)]) : ['There is no inbox.']);
  }
  return EXIT.done;
}

function cellsOf(inbox: Inbox): string[] {
  const { name, job, from, waiting, lastFile, lastExecutionId, lastStatus } = inbox;
  const problem = inbox.failing ? inbox.lastProblem : null;
  const cells = [name, job, from, formatCount(waiting), lastFile, lastExecutionId, lastStatus, problem];
  return cells.map((cell) => cell?.replace(/\s+/g, ' ') ?? '');
}
