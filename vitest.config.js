import { defineConfig } from 'vitest/config';

export const shared = {
  // Keeps compiled modules between runs.
  experimental: { fsModuleCache: true },
  testTimeout: 120_000,
  hookTimeout: 120_000,
  setupFiles: ['test/support/setup.ts'],
};

export default defineConfig({
  test: {
    maxWorkers: 2,
    projects: [
      { test: { ...shared, name: 'source', include: ['test/**/*.test.ts'], exclude: ['test/process/**'] } },
      {
        test: {
          ...shared,
          name: 'built',
          include: ['test/process/**/*.test.ts'],
          globalSetup: ['test/support/build.ts'],
        },
      },
    ],
  },
});
