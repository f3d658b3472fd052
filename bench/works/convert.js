import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { createReadStream, rmSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { atMost, count, inTurn, seconds } from '../measure.js';
import { writeOrdersWorkbook } from '../orders.js';
import { startChunkwise } from '../peers/chunkwise.js';
import { calamineToCsv, duckdbToJsonLines, pythonPackageVersion } from '../peers/converters.js';
import { agreement } from '../verify.js';

export async function jsonLinesWork(bench) {
  const { orderRows: rows, orders, versions } = bench;
  versions.DuckDB = await pythonPackageVersion('duckdb');
  // DuckDB reads an empty cell as null.
  const valuesOf = (line) => Object.entries(JSON.parse(line)).map(([name, value]) => [name, value ?? '']);
  const { ours, peer } = await convert(bench, orders({ rows }).path, 'jsonl', duckdbToJsonLines, valuesOf, rows);
  return [
    {
      work: `${count(rows)} orders, CSV to JSON Lines`,
      ours: seconds(ours.time),
      against: `DuckDB: ${seconds(peer.time)}`,
      ...atMost(ours.time / peer.time, 2, 'the time'),
    },
  ];
}

export async function workbookWork(bench) {
  const { orderRows, folder, versions } = bench;
  versions['python-calamine'] = await pythonPackageVersion('python-calamine');
  const rows = Math.ceil(orderRows / 3);
  // Python writes 1.0, True, and a timestamp with a space and six decimals.
  const valuesOf = (line) =>
    line
      .replace(/(\.\d{3})000,/, '$1,')
      .replace(/\.0,/g, ',')
      .replace(/(-\d\d)(?:[ T]00:00:00)?,/g, '$1,')
      .replace(/(-\d\d) (?=\d\d:)/, '$1T')
      .toLowerCase();
  const path = await writeOrdersWorkbook(folder, rows);
  const { ours, peer } = await convert(bench, path, 'csv', calamineToCsv, valuesOf, rows + 1);
  return [
    {
      work: `${count(rows)} orders, xlsx to CSV`,
      ours: seconds(ours.time),
      against: `python-calamine: ${seconds(peer.time)}`,
      ...atMost(ours.time / peer.time, 2.5, 'the time'),
    },
  ];
}

/** Converts a file with `convert-file` and with a peer, and checks that each line of both has the same values. */
async function convert({ runs, folder }, input, to, convertWithPeer, valuesOf, lineCount) {
  const chunkwise = await startChunkwise(folder);
  const output = join(folder, `converted.${to}`);
  const verify = agreement();
  const verified = (write) => async () => {
    const figures = await write();
    const hash = createHash('md5');
    let lines = 0;
    for await (const line of createInterface(createReadStream(output))) {
      hash.update(JSON.stringify(valuesOf(line)));
      lines++;
    }
    assert.equal(lines, lineCount);
    verify({ count: lines, digest: hash.digest('hex') });
    rmSync(output);
    return figures;
  };
  const ours = verified(async () => {
    const { execution, figures } = await chunkwise.time('convert-file', { to }, input);
    await chunkwise.download(`/executions/${execution.id}/files/output.${to}`, output);
    return figures;
  });
  await ours();
  const medians = await inTurn(runs, { ours, peer: verified(() => convertWithPeer(input, output)) });
  await chunkwise.stop();
  return medians;
}
