import { dirname, join, relative } from 'node:path';
import { defineConfig, type Plugin } from 'vitest/config';
import { BaseSequencer, type TestSpecification } from 'vitest/node';

const root = import.meta.dirname;

/** The tests under tests/released/ are never edited, so they still name modules that have moved. */
const MOVED: Record<string, string> = { 'requirements/catalogue.ts': 'suites/index.ts' };

/** Node loads the build as it is. To transform the source would take time, and would make it run slower. */
const buildForSource: Plugin = {
  name: 'build-for-source',
  enforce: 'pre',
  resolveId(specifier, importer) {
    if (!importer || !/^\..*\.ts$/.test(specifier)) return undefined;
    const named = relative(root, join(dirname(importer), specifier));
    const path = MOVED[named] ?? named;
    return /^(tests|node_modules|\.\.)\//.test(path) ? undefined : join(root, 'dist', path.replace(/ts$/, 'js'));
  },
};

const onTheBuild = (test: object) => ({
  plugins: [buildForSource],
  test: {
    globalSetup: 'tests/support/build.ts',
    server: { deps: { external: [new RegExp(`^${join(root, 'dist').replace(/\W/g, '\\$&')}`)] } },
    // A worker keeps its modules from file to file, and with them what the engine has optimised.
    isolate: false,
    // Most objects live for one request, so a large young generation saves a tenth of the time.
    execArgv: ['--min-semi-space-size=32', '--max-semi-space-size=32'],
    testTimeout: 120_000,
    ...test,
  },
});

/** In the project "suite" these take a part of the checks or cases, and in "long" all of them. */
const THOROUGH = [
  'tests/suite/{catalogue,disguises,field,fuzz,large-maps,many-faults}.test.ts',
  'tests/streams/{first-fault,guessed-entry}.test.ts',
  'tests/network/same-verdicts.test.ts',
  'tests/schemas/agreement.test.ts',
  'tests/tips/{diffs,views}.test.ts',
];

/** These prove no fault or variant, and take real waits or many connections, so only "long" runs them. */
const SLOW = ['tests/network/{blame,broken,digest,http2,proxy,tls}.test.ts', 'tests/streams/refusals.test.ts'];

/** With no earlier run to go by, vitest starts the largest files first. These are small, and take longest. */
const LONGEST = /suite\/(faults|variants|fuzz)\.test/;

class LongestFirst extends BaseSequencer {
  override async sort(files: TestSpecification[]): Promise<TestSpecification[]> {
    const rank = ({ moduleId }: TestSpecification): number => (LONGEST.test(relative(root, moduleId)) ? 0 : 1);
    return (await super.sort(files)).toSorted((a, b) => rank(a) - rank(b));
  }
}

export default defineConfig({
  test: {
    // The default leaves one core free, which on two cores is half of them.
    maxWorkers: '100%',
    sequence: { sequencer: LongestFirst },
    projects: [
      onTheBuild({
        name: 'suite',
        include: ['tests/**/*.test.ts'],
        exclude: ['tests/{long,spec,browser,install,proxies}/**', ...SLOW],
      }),
      onTheBuild({
        name: 'long',
        include: ['tests/long/**/*.test.ts', ...THOROUGH, ...SLOW],
        provide: { thorough: true },
      }),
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
