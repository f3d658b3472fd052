import { defineConfig } from 'vitest/config';

const shared = {
  // Keeps compiled modules between runs.
  experimental: { fsModuleCache: true },
  testTimeout: 120_000,
  hookTimeout: 120_000,
  setupFiles: ['test/support/setup.ts'],
};

/** These run the built server, or replace a module, so each needs modules of its own. */
const ISOLATED = ['test/process/**/*.test.ts', 'test/module/platforms.test.ts'];

/** Test servers take a share of two cores. Without them, a third worker uses the time in which the others wait. */
const hasServers = Object.keys(process.env).some((name) => name.startsWith('TEST_'));

export const sourceTests = {
  ...shared,
  include: ['test/**/*.test.ts'],
  exclude: ISOLATED,
  // Loading Nest and TypeORM anew for each test file would take a third of the time.
  isolate: false,
};

export default defineConfig({
  test: {
    maxWorkers: hasServers ? 2 : 3,
    projects: [
      { test: { ...sourceTests, name: 'source' } },
      {
        test: {
          ...shared,
          name: 'built',
          include: ISOLATED,
          globalSetup: ['test/support/build.ts'],
        },
      },
    ],
  },
});
