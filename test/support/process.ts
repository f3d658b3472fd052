import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { clientOf } from './app.js';
import { afterFile, temporaryFolder } from './databases.js';

export const MAIN = fileURLToPath(new URL('../../dist/main.js', import.meta.url));

/**
 * The built server as a process of its own, on a free port, killed after the test file at the latest.
 * `script` may be another module that calls `serve(environment(), [modules])` from dist/server/.
 */
export async function startProcess(variables = {}, script = MAIN) {
  const dataDir = variables.DATA_DIR ?? temporaryFolder();
  const env = { PATH: process.env.PATH, PORT: '0', LEASE_SECONDS: '2', ...variables, DATA_DIR: dataDir };
  const child = spawn(process.execPath, [script], { env, cwd: temporaryFolder() });
  const exited = once(child, 'close').then(([code, signal]) => code ?? signal);
  const kill = (signal: NodeJS.Signals = 'SIGKILL') => (child.kill(signal), exited);
  afterFile(kill);

  let output = '';
  const url = await new Promise<string>((resolve, reject) => {
    const read = (text) => {
      output += text;
      const address = /Listening on (http:[\w/.:[\]]+)/.exec(output)?.[1];
      if (address) resolve(address);
    };
    child.stdout.on('data', read);
    child.stderr.on('data', read);
    exited.then((code) => reject(new Error(`The server ended with ${code}:\n${output}`)));
  });
  return { child, dataDir, exited, kill, output: () => output, ...clientOf(url) };
}

/** Asks again and again until the answer is truthy, and returns it. */
export async function until(ask, what = 'the condition', seconds = 90) {
  for (const deadline = Date.now() + seconds * 1000; Date.now() < deadline; await sleep(20)) {
    const answer = await ask();
    if (answer) return answer;
  }
  throw new Error(`Gave up waiting for ${what}.`);
}
