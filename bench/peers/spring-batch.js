import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { INSTANCE_ID } from '../employees.js';
import { query } from '../postgres.js';
import { run, start } from '../processes.js';

const PROJECT = fileURLToPath(new URL('../spring-batch', import.meta.url));

let built;

/** A JVM that runs the jobs of bench/spring-batch/, with its job repository in the database at `url`. */
export async function startSpringBatch(url, versions) {
  const classPath = await (built ??= build());
  versions['Spring Batch'] = /spring-batch-core-([\d.]+)\.jar/.exec(classPath)[1];
  versions.Java = (await run('java', ['--version'])).split(' ')[1];
  await query(url, 'CREATE SCHEMA spring');
  const { host, pathname, username } = new URL(url);
  const jdbcUrl = `jdbc:postgresql://${host}${pathname}?user=${username}&currentSchema=spring,public`;
  const jvm = start('java', ['-XX:+UseParallelGC', '-Xms2g', '-Xmx2g', '-cp', classPath, 'speed.Peer', jdbcUrl]);
  return {
    /** Runs a job that Steps.java names, timed inside the JVM. */
    async time(job, chunkSize, path) {
      jvm.child.stdin.write(`${[job, chunkSize, path, INSTANCE_ID].join('\t')}\n`);
      return { time: Number(await jvm.expect(/^(\d+\.\d+)\n/m)) };
    },
    stop: jvm.stop,
  };
}

/** Tries each size twice, the first time on a JVM that is still warming up, and returns the fastest. */
export async function bestChunkSize(sizes, attempt) {
  const trials = [];
  for (const size of [...sizes, ...sizes]) trials.push({ size, ...(await attempt(size)) });
  console.error(
    `  Spring Batch by chunk size: ${trials.map(({ size, time }) => `${size}: ${time.toFixed(2)} s`).join(', ')}`,
  );
  return trials.sort((a, b) => a.time - b.time)[0].size;
}

async function build() {
  const goals = ['compile', 'dependency:build-classpath', '-Dmdep.outputFile=target/classpath'];
  await run('mvn', ['--batch-mode', '--quiet', ...goals], { cwd: PROJECT });
  return `${join(PROJECT, 'target/classes')}:${readFileSync(join(PROJECT, 'target/classpath'), 'utf8')}`;
}
