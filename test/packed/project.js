import assert from 'node:assert/strict';
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const CHECKOUT = fileURLToPath(new URL('../..', import.meta.url));

export const manifestIn = (folder) => JSON.parse(readFileSync(join(folder, 'package.json')));

/** The folder of the better-sqlite3 that a package loads. */
const driverOf = (folder) =>
  dirname(createRequire(join(folder, 'package.json')).resolve('better-sqlite3/package.json'));

/** A folder outside the checkout, as a user would have it. */
export class Project {
  /** The environment of every command. */
  env = { ...process.env };

  constructor(root) {
    this.root = root;
    mkdirSync(root, { recursive: true });
  }

  write(path, content) {
    mkdirSync(dirname(join(this.root, path)), { recursive: true });
    writeFileSync(
      join(this.root, path),
      typeof content === 'string' || Buffer.isBuffer(content) ? content : JSON.stringify(content),
    );
  }

  /** Resolves however the command ends. */
  attempt([command, ...words], variables = {}) {
    const options = { cwd: this.root, env: { ...this.env, ...variables }, timeout: 600_000, maxBuffer: 1 << 26 };
    return new Promise((resolve) =>
      execFile(command, words, options, (error, stdout, stderr) =>
        resolve({ code: error ? (error.code ?? error.signal) : 0, stdout, stderr }),
      ),
    );
  }

  async run(command, variables) {
    const { code, stdout, stderr } = await this.attempt(command, variables);
    assert.equal(code, 0, `${command.join(' ')}\n${stdout}${stderr}`);
    return stdout;
  }

  /** Compiling better-sqlite3 takes minutes, so the checkout's binary is used where the version is the same. */
  async install(...packages) {
    await this.run(['npm', 'install', '--ignore-scripts', '--prefer-offline', '--no-audit', '--no-fund', ...packages]);
    const binary = 'build/Release/better_sqlite3.node';
    const [ours, theirs] = [driverOf(CHECKOUT), driverOf(join(this.root, 'node_modules/chunkwise'))];
    if (manifestIn(ours).version === manifestIn(theirs).version) cpSync(join(ours, binary), join(theirs, binary));
    else await this.run(['npm', 'rebuild', 'better-sqlite3']);
  }

  /** Gives `work` the address of a server that Node runs, and then ends it. */
  async serving(words, work) {
    const child = spawn('node', words, {
      cwd: this.root,
      env: this.env,
      stdio: ['ignore', 'pipe', 'inherit'],
      timeout: 300_000,
    });
    const ended = once(child, 'close');
    try {
      const url = await new Promise((resolve, reject) => {
        child.stdout.on(
          'data',
          (text) => /Listening on (\S+)/.test(text) && resolve(/Listening on (\S+)/.exec(text)[1]),
        );
        ended.then(([code]) => reject(new Error(`${words.join(' ')} ended with ${code}.`)));
      });
      await work(url);
    } finally {
      child.kill('SIGTERM');
      await ended;
    }
  }
}
