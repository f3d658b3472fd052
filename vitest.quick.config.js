import { defineConfig } from 'vitest/config';
import { sourceTests } from './vitest.config.js';

// An empty setting skips the suites of its server, even where the shell names one.
const serverSettings = Object.keys(process.env).filter((name) => name.startsWith('TEST_'));

export default defineConfig({
  test: {
    ...sourceTests,
    env: Object.fromEntries(serverSettings.map((name) => [name, ''])),
    // Many tests wait for a poll or a lease, so a third worker helps even on two cores.
    maxWorkers: 3,
  },
});
