import { createRequire } from 'node:module';
import { Command, CommanderError, Option } from 'commander';
import { messageOf } from '../core/errors.js';
import { STATUSES } from '../core/status.js';
import type { Backend } from './backend.js';
import { logs, notifications } from './diagnostic-commands.js';
import { EXIT, exitCodeOfError, UsageError } from './exit-codes.js';
import { inboxes } from './inboxes-command.js';
import { jobs, rejects, status, type StatusOptions, tables, template } from './read-commands.js';
import { remoteBackend } from './remote-backend.js';
import { correct, launchFrom, restart, run, type RunOptions, stop, undo } from './run-commands.js';
import { type CommonOptions, Session } from './session.js';
import { printable, Terminal } from './terminal.js';

const EPILOGUE = `
Settings such as DATA_DIR and DATABASE_URL come from the environment or .env.

Exit codes: 0 completed, 1 failed, 2 misuse, 3 stopped,
4 database or server trouble, 130 interrupted.`;

/** What a command does. It returns the exit code. */
type SessionWork = (session: Session) => Promise<number>;

const repeatable = (flags: string, description: string) =>
  new Option(flags, `${description}; may be repeated`).argParser((value, all: string[] = []) => [...all, value]);
const moduleOption = () => repeatable('-m, --module <file>', 'a compiled Nest module with jobs of your own');
const fileOption = () => repeatable('-f, --file <path>', 'an input file, or - for standard input');
const keyOption = () => new Option('--idempotency-key <key>', 'the same key gives the same execution');
const paramOption = () => repeatable('-p, --param <name=value>', 'a parameter of the job');

/** Returns the exit code, or nothing when a server was started and goes on running. */
export async function runCommandLine(argv: readonly string[]): Promise<number | undefined> {
  let exitCode: number | undefined;
  try {
    const program = createProgram((code) => {
      exitCode = code;
    });
    await program.parseAsync(argv);
    return exitCode;
  } catch (error) {
    if (error instanceof CommanderError) {
      return error.exitCode === 0 ? EXIT.done : EXIT.misuse;
    }
    await new Promise((resolve) => process.stderr.write(`chunkwise: ${printable(messageOf(error))}\n`, resolve));
    return exitCodeOfError(error);
  }
}

function createProgram(exitWith: (code: number) => void): Command {
  const { version } = createRequire(import.meta.url)('../../package.json') as { version: string };
  const program = new Command('chunkwise')
    .version(version)
    .exitOverride()
    .showHelpAfterError()
    .addHelpText('after', EPILOGUE);
  const command = (usage: string, description: string) =>
    program
      .command(usage)
      .description(description)
      .addOption(moduleOption())
      .addOption(new Option('--url <address>', 'use this server, not the database').env('CHUNKWISE_URL'))
      .addOption(new Option('--api-key <secret>', "the server's key").env('CHUNKWISE_API_KEY'))
      .option('--json', 'print JSON, and nothing else, on standard output');
  // `run`, `check`, `jobs`, `template` and `migrate` may create the database. The other commands need one that exists.
  const withAnyDatabase = async (options: CommonOptions, work: SessionWork) => {
    exitWith(await runInSession(options, { mayCreate: true }, work));
  };
  const withExistingDatabase = async (options: CommonOptions, work: SessionWork) => {
    exitWith(await runInSession(options, { mayCreate: false }, work));
  };

  program
    .command('serve')
    .description('start the server')
    .addOption(moduleOption())
    .option('--host <host>', 'in place of HOST')
    .option('--port <port>', 'in place of PORT')
    .action(async (options: CommonOptions) => {
      const { serveCommand } = await import('./serve-command.js');
      await serveCommand(options);
    });
  command('run <job>', 'run a job to its end')
    .addOption(fileOption())
    .addOption(paramOption())
    .addOption(keyOption())
    .action((job: string, options: CommonOptions & RunOptions) =>
      withAnyDatabase(options, (session) => run(session, job, options)),
    );
  command('check <job>', 'find out what a run would write and reject, and change nothing')
    .addOption(fileOption())
    .addOption(paramOption())
    .addOption(keyOption())
    .action((job: string, options: CommonOptions & RunOptions) =>
      withAnyDatabase(options, (session) => run(session, job, { ...options, check: true })),
    );
  command('launch <id>', "run anew with an execution's files and parameters")
    .addOption(paramOption())
    .addOption(keyOption())
    .option('--check', 'only check them')
    .action((id: string, options: CommonOptions & RunOptions) =>
      withExistingDatabase(options, (session) => launchFrom(session, id, options)),
    );
  command('template <job>', 'print an empty CSV file with the columns that a job wants')
    .option('--xlsx', 'as a workbook')
    .action((job: string, options: CommonOptions & { xlsx?: boolean }) =>
      withAnyDatabase(options, (session) => template(session, job, options)),
    );
  command('jobs [job]', 'list the jobs, or show what one takes').action(
    (job: string | undefined, options: CommonOptions) => withAnyDatabase(options, (session) => jobs(session, job)),
  );
  command('inboxes', 'list the inboxes, with their last files and problems').action((options: CommonOptions) =>
    withExistingDatabase(options, inboxes),
  );
  command('status [id]', 'show an execution, or list the latest')
    .option('--wait', 'follow it to its end, and exit as run does')
    .option('--checks', 'list the latest checks')
    .option('--job <name>', 'list only those of this job')
    .addOption(new Option('--status <status>', 'list only those in this status').choices(STATUSES))
    .addOption(new Option('--open', 'list only failures that nobody has restarted').conflicts('status'))
    .option('--since <time>', 'list only those launched at this ISO date or time, or later')
    .option('--until <time>', 'list only those launched before it')
    .option('--search <text>', 'list only those with this in a file name, a parameter or the failure')
    .action((id: string | undefined, options: CommonOptions & StatusOptions) =>
      withExistingDatabase(options, (session) => status(session, id, options)),
    );
  command('rejects <id>', 'list the rejected records')
    .addOption(new Option('--csv', 'as rows to correct and run again').conflicts('json'))
    .addOption(new Option('--summary', 'count them by cause').conflicts('csv'))
    .action((id: string, options: CommonOptions & { csv?: boolean; summary?: boolean }) =>
      withExistingDatabase(options, (session) => rejects(session, id, options)),
    );
  command('logs <id>', "print an execution's log, with the stacks of errors").action(
    (id: string, options: CommonOptions) => withExistingDatabase(options, (session) => logs(session, id)),
  );
  command('notifications <id>', 'show who has been told that it ended').action((id: string, options: CommonOptions) =>
    withExistingDatabase(options, (session) => notifications(session, id)),
  );
  command('correct <id>', 'load corrected rejects into their launch')
    .addOption(repeatable('-f, --file <path>', 'the corrected rows, or - for standard input'))
    .addOption(paramOption())
    .action((id: string, options: CommonOptions & RunOptions) =>
      withExistingDatabase(options, (session) => correct(session, id, options)),
    );
  command('undo <id>', 'take back what a launch and its corrections wrote').action(
    (id: string, options: CommonOptions) => withExistingDatabase(options, (session) => undo(session, id)),
  );
  command('tables', 'list the tables that a table job may be given')
    .option('--data-source <name>', 'a name from DATA_SOURCES')
    .option('--schema <name>', "PostgreSQL's schema or MySQL's database")
    .action((options: CommonOptions & { dataSource?: string; schema?: string }) =>
      withExistingDatabase(options, (session) => tables(session, options)),
    );
  command('stop <id>', 'stop an execution at its next checkpoint').action((id: string, options: CommonOptions) =>
    withExistingDatabase(options, (session) => stop(session, id)),
  );
  command('restart <id>', 'go on from the checkpoint, to the end')
    .addOption(paramOption())
    .action((id: string, options: CommonOptions & RunOptions) =>
      withExistingDatabase(options, (session) => restart(session, id, options)),
    );
  program
    .command('migrate')
    .description("bring the repository's and the jobs' tables up to date")
    .addOption(moduleOption())
    .action((options: CommonOptions) =>
      // Opening the database is what migrates it.
      withAnyDatabase(options, async ({ terminal }) => {
        await terminal.text(['The database is up to date.']);
        return EXIT.done;
      }),
    );
  return program;
}

/** Opens the backend that the options ask for, runs a command with it, and closes it. */
async function runInSession(options: CommonOptions, { mayCreate }: { mayCreate: boolean }, work: SessionWork) {
  const { url, apiKey, module = [] } = options;
  if (url && module.length > 0) {
    throw new UsageError('--module has no effect on a server. Give either it or --url.');
  }
  const terminal = new Terminal();
  let backend: Backend;
  if (url) {
    backend = remoteBackend(url, apiKey);
  } else {
    // This is imported only here because Nest and TypeORM take a second to load, and a call to a server needs neither.
    const { localBackend } = await import('./local-backend.js');
    backend = await localBackend(module, { mayCreate });
  }
  try {
    return await work(new Session(backend, terminal, options));
  } finally {
    await backend.close().catch((error: unknown) => terminal.note(`Closing failed: ${messageOf(error)}`));
    await terminal.flush();
  }
}
