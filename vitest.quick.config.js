import { defineConfig } from 'vitest/config';
import { shared } from './vitest.config.js';

// An empty setting skips the suites of its server, even where the shell names one.
const serverSettings = Object.keys(process.env).filter((name) => name.startsWith('TEST_'));

export default defineConfig({
  test: {
    ...shared,
    include: ['test/**/*.test.ts'],
    exclude: ['test/process/**'],
    env: Object.fromEntries(serverSettings.map((name) => [name, ''])),
    maxWorkers: 2,
    // Loading Nest and TypeORM anew for each test file would take a third of the time.
    isolate: false,
  },
});
