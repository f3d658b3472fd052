import { messageOf } from '../core/errors.js';
import { hasEnded } from '../core/status.js';
import type { Execution } from '../repository/execution-types.js';
import { EXIT, exitCodeOfStatus, UsageError } from './exit-codes.js';
import { follow, show } from './follow.js';
import { filesOf, parametersOf } from './launch-arguments.js';
import type { Session } from './session.js';

export interface RunOptions {
  readonly file?: readonly string[];
  readonly param?: readonly string[];
  readonly idempotencyKey?: string;
}

/** npx hands on the signal that the terminal has already sent to both of us. */
const ECHO_MS = 300;

export async function run(session: Session, jobName: string, options: RunOptions): Promise<number> {
  const { file = [], param = [], idempotencyKey } = options;
  const parameters = parametersOf(param);
  if (idempotencyKey !== undefined && !/^[!-~]{1,255}$/.test(idempotencyKey)) {
    throw new UsageError('--idempotency-key must be 1 to 255 ASCII characters, without spaces.');
  }
  const job = await session.job(jobName);
  return seeThrough(session, async (signal) =>
    session.backend.launch(jobName, { parameters, files: await filesOf(file, job, signal), idempotencyKey }),
  );
}

export async function restart(session: Session, id: string, { param = [] }: RunOptions): Promise<number> {
  const { backend, terminal } = session;
  const parameters = parametersOf(param);
  const execution = await backend.wait(id, 0);
  await session.job(execution.jobName);
  // With no server at work, nothing else would take over a run whose process was killed.
  if (backend.adopt && !hasEnded(execution.status) && (param.length === 0 || execution.status === 'STOPPING')) {
    terminal.note('It has not ended. It goes on here once its process has been silent for LEASE_SECONDS.');
    if (execution.status !== 'STOPPING') return seeThrough(session, () => Promise.resolve(execution));
    backend.adopt(execution);
    const ended = await follow(session, execution);
    if (ended.status === 'COMPLETED') return seeThrough(session, () => Promise.resolve(ended));
  }
  return seeThrough(session, () => backend.restart(id, parameters));
}

export async function stop(session: Session, id: string): Promise<number> {
  const { backend } = session;
  let execution = await backend.stop(id);
  const isKnown = (await backend.jobs()).some(({ name, unavailable }) => name === execution.jobName && !unavailable);
  // If its process is gone, only one that has the job can record the stop.
  if (isKnown) backend.adopt?.(execution);
  execution = isKnown ? await follow(session, execution) : await backend.wait(id, 5);
  await show(session, execution);
  return EXIT.done;
}

/** Begins an execution and follows it to its end. SIGINT or SIGTERM stops it at a checkpoint; a second one leaves. */
async function seeThrough(session: Session, begin: (signal: AbortSignal) => Promise<Execution>): Promise<number> {
  const { backend, terminal } = session;
  const interrupted = new AbortController();
  let execution: Execution | undefined;
  let firstAt: number | undefined;
  const requestStop = ({ id }: Execution) => {
    terminal.note('Stopping at the next checkpoint. Press Ctrl-C again to leave at once.');
    backend.stop(id).catch((error: unknown) => terminal.note(`It was not stopped. ${messageOf(error)}`));
  };
  const onSignal = () => {
    if (firstAt === undefined) {
      firstAt = Date.now();
      interrupted.abort();
      if (execution) requestStop(execution);
    } else if (Date.now() - firstAt > ECHO_MS) {
      if (execution) terminal.note(`Nothing committed is lost. To go on: ${session.command('restart', execution.id)}`);
      process.exit(EXIT.interrupted);
    }
  };
  process.on('SIGINT', onSignal).on('SIGTERM', onSignal);
  try {
    terminal.progress('Launching');
    execution = await begin(interrupted.signal);
  } catch (error) {
    if (!interrupted.signal.aborted) throw error;
    terminal.note('Interrupted before the launch. Nothing was run.');
    return EXIT.interrupted;
  }
  if (interrupted.signal.aborted) requestStop(execution);
  backend.adopt?.(execution);
  // If this process is killed, the log still names the execution.
  if (!hasEnded(execution.status)) terminal.note(`Running ${execution.jobName} as execution ${execution.id}`);
  const ended = await follow(session, execution);
  await show(session, ended);
  return exitCodeOfStatus(ended.status);
}
