import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf, TransientError } from '../core/errors.js';
import { hasEnded } from '../core/status.js';
import type { Execution } from '../repository/execution-types.js';
import { Progress } from './progress.js';
import { describeExecution, listCauses } from './report.js';
import type { Session } from './session.js';

/** How long the server or the database may be unreachable before `follow` gives up. */
const MAX_OUTAGE_MS = 60_000;
const RETRY_DELAY_MS = 500;
/** After this long without a worker, the user is told why the execution may be waiting. */
const LONG_WAIT_MS = 5000;
const SHOWN_OUTPUTS = 20;
const SHOWN_CAUSES = 10;

/** Shows the progress until the execution has ended. It outlasts a restart of the server or the database. */
export async function follow(session: Session, execution: Execution): Promise<Execution> {
  const { backend, terminal } = session;
  const progress = new Progress();
  const startedAt = Date.now();
  let lastResponseAt = startedAt;
  let hasExplainedWait = false;
  while (!hasEnded(execution.status)) {
    terminal.progress(progress.line(execution));
    try {
      execution = await backend.wait(execution.id, terminal.isInteractive ? 0.2 : 1);
      lastResponseAt = Date.now();
    } catch (error) {
      if (!(error instanceof TransientError) || Date.now() - lastResponseAt > MAX_OUTAGE_MS) {
        throw new Error(`${messageOf(error)} The run has not ended. See: ${session.command('status', execution.id)}`, {
          cause: error,
        });
      }
      await sleep(RETRY_DELAY_MS);
    }
    if (execution.status === 'STARTING' && !hasExplainedWait && Date.now() - startedAt > LONG_WAIT_MS) {
      terminal.note(`It waits for a worker, or for the job's concurrency limit. See: ${session.command('status')}`);
      hasExplainedWait = true;
    }
  }
  return execution;
}

/** Prints the execution on standard output, and what can be done next on standard error. */
export async function show(session: Session, execution: Execution): Promise<void> {
  const { backend, terminal, options } = session;
  const { id, status, totals, check } = execution;
  if (options.json) {
    await terminal.json(execution);
  } else {
    const { items, next } = await backend.outputs(id, SHOWN_OUTPUTS);
    const outputs = items.map((location) => `Output: ${location}`);
    if (next) {
      outputs.push('Output: and more');
    }
    await terminal.text([...describeExecution(execution), ...outputs]);
    let hasRejects = totals.rejected > 0;
    // A run that passed its skip limit has rejects that its totals leave out.
    if (check || (status === 'FAILED' && totals.rejected === 0)) {
      const { items: causes } = await backend.rejectsSummary(id, SHOWN_CAUSES);
      await terminal.text(listCauses(causes));
      hasRejects ||= causes.length > 0;
    }
    if (hasRejects) {
      terminal.note(`To see the rejects: ${session.command('rejects', id)}`);
    }
  }
  const suggestedMap = execution.inputs?.map((input) => input.suggestedMap).find((map) => Object.keys(map).length > 0);
  if (suggestedMap && (check || status === 'FAILED')) {
    const words = ['launch', id, ...(check ? ['--check'] : []), '--param', `columnMap=${JSON.stringify(suggestedMap)}`];
    terminal.note(`If this mapping of the columns is right: ${session.command(...words)}`);
  }
  if (check) {
    if (status === 'COMPLETED') {
      terminal.note(`Nothing was changed. To load the file: ${session.command('launch', id)}`);
    }
    return;
  }
  if (status === 'STOPPED' || status === 'FAILED') {
    terminal.note(`To go on from the checkpoint: ${session.command('restart', id)}`);
  }
  if (status === 'FAILED' && execution.uploads.length > 0) {
    terminal.note('A restart reads the stored copy of the input, and takes --param. A corrected file needs a new run.');
  }
}
