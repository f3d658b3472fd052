import type { LogLine } from '../repository/log-lines.js';
import type { NotificationDelivery } from '../repository/notifications.js';
import { EXIT } from './exit-codes.js';
import { formatTable } from './report.js';
import type { Session } from './session.js';

/** The `logs` command: prints an execution's log, until it ends or the pipe is closed. */
export async function logs({ backend, terminal, options }: Session, id: string): Promise<number> {
  let cursor: string | undefined;
  for (;;) {
    const { items, next } = await backend.logs(id, cursor);
    const isPipeOpen = options.json
      ? await terminal.data(items.map((line) => `${JSON.stringify(line)}\n`).join(''))
      : await terminal.text(items.map(describeLine));
    if (!isPipeOpen || next === null) {
      return EXIT.done;
    }
    cursor = next;
  }
}

/** The `notifications` command: shows who has been told that an execution ended. */
export async function notifications({ backend, terminal, options }: Session, id: string): Promise<number> {
  const deliveries = await backend.notifications(id);
  if (options.json) {
    await terminal.json(deliveries);
  } else {
    await terminal.text(formatTable([['ENDPOINT', 'STATUS', 'ATTEMPTS', 'PROBLEM'], ...deliveries.map(toCells)]));
  }
  return EXIT.done;
}

/** Later lines of an entry are indented, so that a user's text cannot pass for another entry. */
function describeLine({ at, level, step, message, stack }: LogLine): string {
  const entry = `${at} ${level.toUpperCase()} ${step === null ? '' : `[${step}] `}${message}`;
  return (stack === null ? entry : `${entry}\n${stack}`).replaceAll('\n', '\n  ');
}

function toCells({ endpoint, status, attempts, lastProblem }: NotificationDelivery): string[] {
  return [endpoint, status, String(attempts), status === 'DELIVERED' ? '' : (lastProblem ?? '')];
}
