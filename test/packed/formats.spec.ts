// Runs in a host's Jest, where each format's library is loaded by Jest and what Node makes is of another realm.
import { readFileSync } from 'node:fs';
import { ConvertFileModule } from 'chunkwise/jobs';
import { jobTester } from 'chunkwise/testing';

it('converts a file through the formats', async () => {
  const tester = await jobTester({ imports: [ConvertFileModule] });
  try {
    const csv = 'id,name\n1,Zoë\n2,Bo\n';
    let file = { name: 'people.csv', content: Buffer.from(csv) };
    for (const to of ['xlsx', 'xml', 'json', 'csv']) {
      const launch = { files: { file }, parameters: { to }, crashAfterChunk: 1 };
      const { status, exitDescription, files } = await tester.run('convert-file', launch);
      expect([status, exitDescription]).toEqual(['COMPLETED', '']);
      file = { name: files[0].name, content: readFileSync(files[0].path) };
    }
    expect(String(file.content).replace(/\r/g, '')).toBe(csv);
  } finally {
    await tester.close();
  }
}, 60_000);
