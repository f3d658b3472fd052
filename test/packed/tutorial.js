import assert from 'node:assert/strict';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { CHECKOUT } from './project.js';

/** The part of what `nest new` writes that the tutorial needs, with `tsc` in place of Nest's command line. */
const NEW_APPLICATION = {
  'package.json': {
    private: true,
    type: 'module',
    scripts: { build: 'tsc', test: 'vitest run' },
    dependencies: {
      '@nestjs/common': '^12.0.1',
      '@nestjs/core': '^12.0.1',
      '@nestjs/platform-express': '^12.0.1',
      '@nestjs/testing': '^12.0.1',
      '@types/node': '^24.0.0',
      'reflect-metadata': '^0.2.2',
      rxjs: '^7.8.1',
      typescript: '^6.0.2',
      vitest: '^4.1.2',
    },
  },
  'tsconfig.json': readFileSync(join(CHECKOUT, 'examples/nest-12-fastify/tsconfig.json')),
};

export async function checkTutorial(project, tarball) {
  for (const [path, content] of Object.entries(NEW_APPLICATION)) project.write(path, content);
  await project.install(tarball, '@nestjs/typeorm', 'typeorm', 'class-validator');
  await followTutorial(project);
}

/** Saves each file, runs each command, and looks for each line of output that the page shows after the install. */
export async function followTutorial(project) {
  const page = readFileSync(join(CHECKOUT, 'docs/tutorial.md'), 'utf8').replaceAll('3000', await freePort());
  const blocks = [...page.slice(page.indexOf('## Write the job')).matchAll(/^```(\w+)\n(.*?)^```$/gms)];
  assert.ok(blocks.length > 10, 'The tutorial has its steps.');
  // Each block has a shell of its own, so what the tutorial exports is set here.
  const url = /export CHUNKWISE_URL=(\S+)/.exec(page)[1];
  Object.assign(project.env, { CHUNKWISE_URL: url, NO_COLOR: '1' });

  let output = '';
  let executionId;
  try {
    for (const [, language, text] of blocks) {
      if (language === 'ts') {
        project.write(/^\/\/ (\S+)/.exec(text)[1], text);
      } else if (language === 'sh') {
        const script = text.replaceAll('EXECUTION_ID', executionId);
        const { code, stdout, stderr } = await project.attempt(['bash', '-e', '-c', script]);
        output = `${stdout}${stderr}`;
        assert.equal(code, stdout.includes('FAILED') ? 1 : 0, `${script}\n${output}`);
        executionId = /\b\d[0-9a-z]{15}\b/.exec(stdout)?.[0] ?? executionId;
      } else {
        for (const line of text.trim().split('\n')) assert.ok(output.includes(line), `No "${line}" in:\n${output}`);
      }
    }
  } catch (error) {
    await project.attempt(['bash', '-c', 'kill $(cat app.pid)']);
    throw error;
  }
}

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  server.close();
  return port;
}
