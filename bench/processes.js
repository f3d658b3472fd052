import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { promisify } from 'node:util';

const running = new Set();

/** Runs a program to its end and returns what it printed. */
export async function run(program, args, options = {}) {
  try {
    return (await promisify(execFile)(program, args, options)).stdout.trim();
  } catch (error) {
    if (error.code === 'ENOENT')
      error.message = `${program} is not installed. docs/performance.md lists what is needed.`;
    throw error;
  }
}

/** Starts a program that stays up until `stop`, or until `stopAll`. */
export function start(program, args, options, signal = 'SIGKILL') {
  const child = spawn(program, args, options);
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (output += text));
  // A program that has ended is reported by `expect`, with its output.
  child.stdin.on('error', () => {});
  const closed = once(child, 'close').finally(() => running.delete(stop));
  const stop = () => (child.kill(signal), closed);
  running.add(stop);
  const failed = closed.then(() => Promise.reject(new Error(`${program} ended:\n${output.slice(-4000)}`)));
  failed.catch(() => {});

  /** Waits for output that matches, and returns the first group. Output up to there is not looked at again. */
  async function expect(pattern) {
    for (;;) {
      const match = pattern.exec(output);
      if (match) {
        output = output.slice(match.index + match[0].length);
        return match[1];
      }
      const abort = new AbortController();
      const more = [child.stdout, child.stderr].map((stream) => once(stream, 'data', { signal: abort.signal }));
      await Promise.race([...more, failed]).finally(() => abort.abort());
    }
  }
  return { child, stop, expect };
}

// For an error that nothing catches.
process.on('exit', () => running.forEach((stop) => stop()));

export async function stopAll() {
  for (const stop of [...running].reverse()) await stop().catch(() => {});
}
