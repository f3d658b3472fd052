// Packs the checkout, installs the tarball outside it and uses it. It needs a registry, so `npm test` leaves it out.
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { checkAlone } from './alone.js';
import { checkHosted } from './hosted.js';
import { CHECKOUT, Project } from './project.js';

const folder = mkdtempSync(join(tmpdir(), 'chunkwise-packed-'));
try {
  await new Project(CHECKOUT).run(['npm', 'pack', '--pack-destination', folder]);
  const tarball = join(folder, readdirSync(folder)[0]);
  const checks = Object.entries({ alone: checkAlone, hosted: checkHosted }).map(async ([name, check]) => {
    await check(new Project(join(folder, name)), tarball);
    console.log(`The packed form works ${name}.`);
  });
  for (const { status, reason } of await Promise.allSettled(checks)) {
    if (status === 'fulfilled') continue;
    console.error(reason);
    process.exitCode = 1;
  }
} finally {
  rmSync(folder, { recursive: true, force: true });
}
