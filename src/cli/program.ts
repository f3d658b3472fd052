import { createRequire } from 'node:module';
import { Command, CommanderError, Option } from 'commander';
import { messageOf } from '../core/errors.js';
import { EXIT, exitCodeOfError, UsageError } from './exit-codes.js';
import { jobs, rejects, status } from './read-commands.js';
import { remoteBackend } from './remote-backend.js';
import { restart, run, type RunOptions, stop } from './run-commands.js';
import { type CommonOptions, Session } from './session.js';
import { printable, Terminal } from './terminal.js';

const EPILOGUE = `
Settings such as DATA_DIR and DATABASE_URL come from the environment or .env.

Exit codes: 0 completed, 1 failed, 2 misuse, 3 stopped,
4 database or server trouble, 130 interrupted.`;

const repeatable = (flags: string, description: string) =>
  new Option(flags, `${description}; may be repeated`).argParser((value, all: string[] = []) => [...all, value]);
const moduleOption = () => repeatable('-m, --module <file>', 'a compiled Nest module with jobs of your own');
const paramOption = () => repeatable('-p, --param <name=value>', 'a parameter of the job');

/** Returns the exit code, or nothing when a server was started and goes on running. */
export async function runCommandLine(argv: readonly string[]): Promise<number | undefined> {
  let exitCode: number | undefined;
  try {
    await createProgram((code) => (exitCode = code)).parseAsync(argv);
    return exitCode;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.done : EXIT.misuse;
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
  const within = async (options: CommonOptions, mayCreate: boolean, work: (session: Session) => Promise<number>) =>
    void exitWith(await inSession(options, mayCreate, work));

  program
    .command('serve')
    .description('start the server')
    .addOption(moduleOption())
    .option('--host <host>', 'in place of HOST')
    .option('--port <port>', 'in place of PORT')
    .action(async (options: CommonOptions) => (await import('./serve-command.js')).serveCommand(options));
  command('run <job>', 'run a job to its end')
    .addOption(repeatable('-f, --file <path>', 'an input file, or - for standard input'))
    .addOption(paramOption())
    .option('--idempotency-key <key>', 'the same key gives the same execution')
    .action((job: string, options: CommonOptions & RunOptions) => within(options, true, (s) => run(s, job, options)));
  command('jobs [job]', 'list the jobs, or show what one takes').action(
    (job: string | undefined, options: CommonOptions) => within(options, true, (session) => jobs(session, job)),
  );
  command('status [id]', 'show an execution, or list the latest')
    .option('--wait', 'follow it to its end, and exit as run does')
    .action((id: string | undefined, options: CommonOptions & { wait?: boolean }) =>
      within(options, false, (session) => status(session, id, options)),
    );
  command('rejects <id>', 'list the rejected records')
    .addOption(new Option('--csv', 'as rows to correct and run again').conflicts('json'))
    .action((id: string, options: CommonOptions & { csv?: boolean }) =>
      within(options, false, (s) => rejects(s, id, options)),
    );
  command('stop <id>', 'stop an execution at its next checkpoint').action((id: string, options: CommonOptions) =>
    within(options, false, (session) => stop(session, id)),
  );
  command('restart <id>', 'go on from the checkpoint, to the end')
    .addOption(paramOption())
    .action((id: string, options: CommonOptions & RunOptions) =>
      within(options, false, (s) => restart(s, id, options)),
    );
  program
    .command('migrate')
    .description("bring the repository's and the jobs' tables up to date")
    .addOption(moduleOption())
    .action((options: CommonOptions) =>
      // Opening the database is what migrates it.
      within(options, true, ({ terminal }) => terminal.text(['The database is up to date.']).then(() => EXIT.done)),
    );
  return program;
}

async function inSession(options: CommonOptions, mayCreate: boolean, work: (session: Session) => Promise<number>) {
  const { url, apiKey, module = [] } = options;
  if (url && module.length > 0) throw new UsageError('--module has no effect on a server. Give either it or --url.');
  const terminal = new Terminal();
  // Nest and TypeORM take a second to load, and a call to a server needs neither.
  const backend = url
    ? remoteBackend(url, apiKey)
    : await (await import('./local-backend.js')).localBackend(module, { mayCreate });
  try {
    return await work(new Session(backend, terminal, options));
  } finally {
    await backend.close().catch((error: unknown) => terminal.note(`Closing failed: ${messageOf(error)}`));
    await terminal.flush();
  }
}
