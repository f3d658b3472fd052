import { readFileSync, writeFileSync } from 'node:fs';
import { cpus, totalmem, type } from 'node:os';
import { fileURLToPath } from 'node:url';
import { format, resolveConfig } from 'prettier';
import { percent } from './measure.js';

const DOCS = fileURLToPath(new URL('../docs/performance.md', import.meta.url));
const MARKED = /(<!-- results: .*? -->\n)[^]*(<!-- end of results -->)/;
const HEADINGS = ['Work', 'Chunkwise', 'Against', 'Result', 'Target', 'Met'];

/** The targets are for whoever tunes the code, so the manual leaves them out. */
export function toMarkdown(results, { command, runs, versions, stolen }, { withTargets }) {
  const width = withTargets ? HEADINGS.length : HEADINGS.indexOf('Target');
  const rows = results.map(({ work, ours, against, result, target, met }) => [
    ...[work, ours, against, result, target],
    met ? 'yes' : '**no**',
  ]);
  const table = [HEADINGS, HEADINGS.map(() => '---'), ...rows];
  const machine = `${cpus().length} cores (${cpus()[0].model.trim()}), ${Math.round(totalmem() / 2 ** 30)} GiB, ${type()}`;
  const software = Object.entries(versions).map(([name, version]) => `${name} ${version}`);
  const mostStolen = percent(Math.max(...Object.values(stolen)));
  const lines = [
    ...table.map((cells) => `| ${cells.slice(0, width).join(' | ')} |`),
    '',
    `- Command: \`${command}\`. Each figure is the median of ${runs}.`,
    `- Hardware: ${machine}, shared by the client, the server and the database.`,
    `- CPU time that a virtual machine's host kept for others: ${mostStolen} in the work that lost most.`,
    `- Versions: ${software.join(', ')}.`,
  ];
  return format(lines.join('\n'), { parser: 'markdown' });
}

export async function writeDocs(markdown) {
  const page = readFileSync(DOCS, 'utf8');
  if (!MARKED.test(page)) throw new Error(`${DOCS} has lost the comments that mark the place of the results.`);
  const filled = page.replace(MARKED, (_, start, end) => `${start}\n${markdown}\n${end}`);
  writeFileSync(DOCS, await format(filled, { ...(await resolveConfig(DOCS)), parser: 'markdown' }));
}
