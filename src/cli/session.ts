import { relative } from 'node:path';
import type { JobDescription } from '../launch/registry/job-registry.js';
import type { Backend } from './backend.js';
import { UsageError } from './exit-codes.js';
import type { Terminal } from './terminal.js';

/** The options that say where a command is carried out, and the format of its output. */
export interface CommonOptions {
  readonly url?: string;
  readonly apiKey?: string;
  readonly module?: readonly string[];
  readonly json?: boolean;
}

/** What a command works with. */
export class Session {
  constructor(
    readonly backend: Backend,
    readonly terminal: Terminal,
    readonly options: CommonOptions,
  ) {}

  /** Finds a job by its name, or throws an error that lists the jobs there are. */
  async job(name: string): Promise<JobDescription> {
    const jobs = await this.backend.jobs();
    const job = jobs.find((each) => each.name === name);
    if (job) {
      return job;
    }
    const advice = this.backend.adopt ? ' Load your own with --module.' : '';
    throw new UsageError(`No job is named "${name}". There are: ${jobs.map((each) => each.name).join(', ')}.${advice}`);
  }

  /** A command line to paste into the shell, with the same `--url` or `--module` options as this one. */
  command(...words: string[]): string {
    const { url, module = [] } = this.options;
    const backendOptions = url ? ['--url', url] : module.flatMap((path) => ['--module', path]);
    return [...programWords(process.argv[1] ?? ''), ...words, ...backendOptions].map(quoteForShell).join(' ');
  }
}

function quoteForShell(word: string): string {
  const isSafe = /^[\w@%+=:,./-]+$/.test(word);
  return isSafe ? word : `'${word.replaceAll("'", "'\\''")}'`;
}

/** The words that start this script from a shell. Only a global install puts `chunkwise` on the shell's path. */
export function programWords(script: string): string[] {
  if (/node_modules[\\/]\.bin[\\/]/.test(script)) {
    return ['npx', 'chunkwise'];
  }
  if (!script.endsWith('.js')) {
    return ['chunkwise'];
  }
  const relativePath = relative('.', script);
  return ['node', relativePath.startsWith('..') ? script : relativePath];
}
