// Packs the checkout, installs the tarball outside it and uses it. It needs a registry, so `npm test` leaves it out.
// Arguments name the hosts to try, as in `npm run test:packed -- oldest`.
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { checkAlone } from './alone.js';
import { checkFastify, checkOldest, checkUpgraded } from './examples.js';
import { checkHosted } from './hosted.js';
import { CHECKOUT, Project } from './project.js';
import { checkTutorial } from './tutorial.js';

const HOSTS = {
  alone: { check: checkAlone, settings: [] },
  hosted: { check: checkHosted, settings: [] },
  tutorial: { check: checkTutorial, settings: [] },
  oldest: { check: checkOldest, settings: ['TEST_POSTGRES_URL'] },
  upgraded: { check: checkUpgraded, settings: ['TEST_POSTGRES_URL', 'TEST_NODE_LTS'] },
  fastify: { check: checkFastify, settings: ['TEST_NODE_LTS'] },
};

async function tryHost(name, folder, tarball) {
  const { check, settings } = HOSTS[name];
  const missing = settings.filter((setting) => !process.env[setting]).join(' and ');
  if (missing && process.env.TEST_NO_SKIP) {
    throw new Error(`"${name}" needs ${missing}, and TEST_NO_SKIP forbids skipping it.`);
  }
  if (missing) {
    console.log(`Skipped "${name}": set ${missing} to run it.`);
    return;
  }
  await check(new Project(join(folder, name)), tarball);
  console.log(`The packed form works in "${name}".`);
}

const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(HOSTS);
const unknown = names.find((name) => !Object.hasOwn(HOSTS, name));
if (unknown) throw new Error(`There is no host "${unknown}". Choose from ${Object.keys(HOSTS).join(', ')}.`);

const folder = mkdtempSync(join(tmpdir(), 'chunkwise-packed-'));
try {
  await new Project(CHECKOUT).run(['npm', 'pack', '--pack-destination', folder]);
  const tarball = join(folder, readdirSync(folder)[0]);
  for (const { status, reason } of await Promise.allSettled(names.map((name) => tryHost(name, folder, tarball)))) {
    if (status === 'fulfilled') continue;
    console.error(reason);
    process.exitCode = 1;
  }
} finally {
  rmSync(folder, { recursive: true, force: true });
}
