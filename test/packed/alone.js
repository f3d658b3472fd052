import assert from 'node:assert/strict';

const EMPLOYEES =
  'id,name,city,designation,joiningYear,terminationYear\n1,Ada,Leeds,Cook,2001,\n2,Bo,York,Clerk,soon,\n';

/** The package with nothing installed beside it. */
export async function checkAlone(project, tarball) {
  project.write('package.json', { private: true });
  project.write('staff.csv', EMPLOYEES);
  await project.install(tarball);

  const stdout = await project.run([
    'npx',
    '--no',
    'chunkwise',
    'run',
    'import-employees',
    '--file',
    'staff.csv',
    '--json',
  ]);
  assert.deepEqual(JSON.parse(stdout).totals, { records: 2, written: 1, filtered: 0, rejected: 1 });

  const cli = 'node_modules/.bin/chunkwise';
  await project.serving([cli, 'serve', '--port', '0'], async (url) => {
    for (const address of [url, `${url}/docs`, `${url}/metrics`])
      assert.equal((await fetch(address)).status, 200, address);

    // Each format's library is loaded at its first use, so only a run shows that it was installed.
    let file = 'staff.csv';
    for (const to of ['xlsx', 'xml', 'csv']) {
      const report = await project.run([cli, 'run', 'convert-file', '-f', file, '-p', `to=${to}`, '--url', url]);
      const output = await fetch(/^Output: (.+)$/m.exec(report)[1]);
      project.write((file = `converted.${to}`), Buffer.from(await output.arrayBuffer()));
      assert.match(report, /2 records: 2 written/);
    }
  });

  const { stderr } = await project.attempt([cli, 'serve', '--port', '0'], { QUEUE_URL: 'redis://127.0.0.1:1' });
  assert.match(stderr, /Run: npm install bullmq/);
}
