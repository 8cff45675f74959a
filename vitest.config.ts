import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    // The default leaves one core free, which on two cores is half of them.
    maxWorkers: '100%',
    projects: [
      {
        test: {
          name: 'suite',
          include: ['tests/**/*.test.ts'],
          exclude: ['tests/{spec,browser,install,proxies}/**'],
          testTimeout: 120_000,
          maxConcurrency: 3,
        },
      },
      // These read the RFCs' keyword list and public test vectors, which are not part of the repository.
      { test: { name: 'spec', include: ['tests/spec/**/*.test.ts'], testTimeout: 60_000 } },
      { test: { name: 'browser', include: ['tests/browser/**/*.test.ts'], testTimeout: 60_000, hookTimeout: 60_000 } },
      {
        test: { name: 'install', include: ['tests/install/**/*.test.ts'], testTimeout: 300_000, hookTimeout: 300_000 },
      },
      // These start nginx and Apache.
      { test: { name: 'proxies', include: ['tests/proxies/**/*.test.ts'], testTimeout: 300_000 } },
      // Judges the server at ALTO_URL.
      { test: { name: 'conformance', include: ['tests/conformance.ts'] } },
    ],
  },
});
