/* eslint-disable @typescript-eslint/no-require-imports */
// Runs in a host. Each entry point has a CommonJS copy with the same exports, which Node itself does not load.
const assert = require('node:assert/strict');
const { accessSync } = require('node:fs');
const { resolve } = require('node:path');

const installed = (path) => resolve('node_modules/chunkwise', path);
const namesIn = (module) => Object.fromEntries(Object.entries(module).map(([key, value]) => [key, value.name]));

for (const [path, entry] of Object.entries(require('chunkwise/package.json').exports)) {
  if (!entry.default) continue;
  assert.ok(entry.require, `The entry point ${path} needs a "require" condition, like the others.`);
  const original = require(installed(entry.default));
  assert.equal(require(`chunkwise${path.slice(1)}`), original);
  assert.deepEqual(namesIn(require(installed(entry.require.default))), namesIn(original));
  accessSync(installed(entry.require.types));
}
