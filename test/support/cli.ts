import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { afterFile, temporaryFolder } from './databases.js';
import { until } from './process.js';

const CLI = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));

/** The built command line in a working directory of its own. */
export function commandLine(variables = {}, cwd = temporaryFolder()) {
  const start = (...words: string[]) => {
    const env = { PATH: process.env.PATH, LEASE_SECONDS: '2', ...variables };
    const child = spawn(process.execPath, [CLI, ...words], { cwd, env });
    const result = { stdout: '', stderr: '' };
    for (const name of ['stdout', 'stderr'])
      child[name].setEncoding('utf8').on('data', (text) => (result[name] += text));
    const ended = once(child, 'close').then(([code, signal]) => ({ ...result, code: code ?? signal }));
    afterFile(() => (child.kill('SIGKILL'), ended));
    /** The first group of the pattern, or all of it, once the process has printed it. */
    const says = async (pattern: RegExp) => {
      const match = await until(() => pattern.exec(result.stdout + result.stderr), String(pattern));
      return match[1] ?? match[0];
    };
    return { child, ended, says };
  };
  return { cwd, start, run: (...words: string[]) => start(...words).ended };
}
