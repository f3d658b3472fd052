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
  readonly check?: boolean;
}

/** A second signal within this time is a duplicate: npx forwards the signal that the terminal has already sent. */
const DUPLICATE_SIGNAL_MS = 300;
/** How long `stop` waits for the end of an execution whose job is not available here. */
const STOP_WAIT_SECONDS = 5;

/** The `run` and `check` commands: launches or checks a job, and follows it to its end. */
export async function run(session: Session, jobName: string, options: RunOptions): Promise<number> {
  const request = requestOf(options);
  const job = await session.job(jobName);
  return runToEnd(session, async (signal) =>
    session.backend.launch(jobName, { ...request, files: await filesOf(options.file ?? [], job, signal) }),
  );
}

/** The `launch` command: launches or checks the uploads of an earlier execution, and follows that to its end. */
export async function launchFrom(session: Session, id: string, options: RunOptions): Promise<number> {
  const request = requestOf(options);
  return runToEnd(session, () => session.backend.launchFrom(id, request));
}

/** The `correct` command: loads corrected rejects into their launch, and follows that to its end. */
export async function correct(session: Session, id: string, options: RunOptions): Promise<number> {
  const request = requestOf(options);
  const { jobName } = await session.backend.wait(id, 0);
  const job = await session.job(jobName);
  return runToEnd(session, async (signal) =>
    session.backend.correct(id, { ...request, files: await filesOf(options.file ?? [], job, signal) }),
  );
}

/** The `undo` command: takes a launch back, and follows that to its end. */
export function undo(session: Session, id: string): Promise<number> {
  return runToEnd(session, () => session.backend.undo(id));
}

function requestOf({ param = [], idempotencyKey, check }: RunOptions) {
  const parameters = parametersOf(param);
  if (idempotencyKey !== undefined && !/^[!-~]{1,255}$/.test(idempotencyKey)) {
    throw new UsageError('--idempotency-key must be 1 to 255 ASCII characters, without spaces.');
  }
  return { parameters, idempotencyKey, check };
}

/** The `restart` command: resumes an execution from its checkpoint and follows it to its end. */
export async function restart(session: Session, id: string, { param = [] }: RunOptions): Promise<number> {
  const { backend, terminal } = session;
  const parameters = parametersOf(param);
  const execution = await backend.wait(id, 0);
  // This throws if the job is not known here.
  await session.job(execution.jobName);
  // With no server at work, nothing else would take over a run whose process was killed.
  const shouldTakeOver = !hasEnded(execution.status) && (param.length === 0 || execution.status === 'STOPPING');
  if (backend.adopt && shouldTakeOver) {
    terminal.note('It has not ended. It goes on here once its process has been silent for LEASE_SECONDS.');
    if (execution.status !== 'STOPPING') {
      return runToEnd(session, () => Promise.resolve(execution));
    }
    // The requested stop has to be recorded before the execution can be restarted.
    backend.adopt(execution);
    const ended = await follow(session, execution);
    if (ended.status === 'COMPLETED') {
      return runToEnd(session, () => Promise.resolve(ended));
    }
  }
  return runToEnd(session, () => backend.restart(id, parameters));
}

/** The `stop` command: asks an execution to stop, and shows it once it has. */
export async function stop(session: Session, id: string): Promise<number> {
  const { backend } = session;
  let execution = await backend.stop(id);
  const jobs = await backend.jobs();
  const isJobAvailable = jobs.some(({ name, unavailable }) => name === execution.jobName && !unavailable);
  if (isJobAvailable) {
    // If the execution's process is gone, only a process that has the job can record the stop.
    backend.adopt?.(execution);
    execution = await follow(session, execution);
  } else {
    execution = await backend.wait(id, STOP_WAIT_SECONDS);
  }
  await show(session, execution);
  return EXIT.done;
}

/** Begins an execution and follows it to its end. SIGINT or SIGTERM stops it at a checkpoint; a second one exits. */
async function runToEnd(session: Session, begin: (signal: AbortSignal) => Promise<Execution>): Promise<number> {
  const { backend, terminal } = session;
  const interrupted = new AbortController();
  let execution: Execution | undefined;
  let firstSignalAt: number | undefined;
  const requestStop = ({ id }: Execution) => {
    terminal.note('Stopping at the next checkpoint. Press Ctrl-C again to leave at once.');
    backend.stop(id).catch((error: unknown) => terminal.note(`It was not stopped. ${messageOf(error)}`));
  };
  const onSignal = () => {
    if (firstSignalAt === undefined) {
      firstSignalAt = Date.now();
      interrupted.abort();
      if (execution) {
        requestStop(execution);
      }
    } else if (Date.now() - firstSignalAt > DUPLICATE_SIGNAL_MS) {
      if (execution && !execution.check) {
        terminal.note(`Nothing committed is lost. To go on: ${session.command('restart', execution.id)}`);
      }
      process.exit(EXIT.interrupted);
    }
  };
  process.on('SIGINT', onSignal).on('SIGTERM', onSignal);
  try {
    terminal.progress('Launching');
    execution = await begin(interrupted.signal);
  } catch (error) {
    if (!interrupted.signal.aborted) {
      throw error;
    }
    terminal.note('Interrupted before the launch. Nothing was run.');
    return EXIT.interrupted;
  }
  if (interrupted.signal.aborted) {
    requestStop(execution);
  }
  backend.adopt?.(execution);
  // If this process is killed, the log still names the execution.
  if (!hasEnded(execution.status)) {
    terminal.note(`Running ${execution.jobName} as execution ${execution.id}`);
  }
  const ended = await follow(session, execution);
  await show(session, ended);
  return exitCodeOfStatus(ended.status);
}
