// How many changes a second are verified through TIPS, over each HTTP version. Usage: tips.js
import { fileURLToPath } from 'node:url';
import { startInThread } from '../cli/server-thread.ts';
import { run } from '../harness/index.ts';
import { optionsFor } from '../library/options.ts';
import { allChecks, suites } from '../suites/index.ts';

const TARGET = 100;
const FUZZ_RUNS = 600;
const CURRENT = 'rfc9569/3.1/copy-current';
/** These stand beside the kind of a change. */
const SCOPES = ['both maps', 'the network map alone'];
/** No copy is compared after the first, and none moves after the second. */
const UNVERIFIED = { hurried: 'with no wait', idle: 'change nothing' };

async function changesASecond(http2: boolean): Promise<number> {
  const server = await startInThread({}, {});
  const settings = { seed: 1, fuzzRuns: FUZZ_RUNS, driver: server.driverUrl, http2PriorKnowledge: http2 };
  const checks = allChecks.filter(({ rule, property }) => rule === CURRENT && property);
  const options = { ...optionsFor(server.url, settings), direct: true };
  const result = await run(suites, options, checks).finally(() => server.close());
  const failed = result.requirements.filter(({ status }) => status === 'fail' || status === 'error');
  const passed = result.requirements.some(({ id, status }) => id === CURRENT && status === 'pass');
  if (failed.length > 0 || !passed || result.httpVersion !== (http2 ? '2' : '1.1'))
    throw new Error(`The run over HTTP/${result.httpVersion} went wrong: ${failed.map(({ id }) => id).join(', ')}`);
  const { [UNVERIFIED.hurried]: hurried = 0, ...kinds } = result.exercised?.changes ?? {};
  const counts = Object.entries(kinds).filter(([kind]) => kind !== UNVERIFIED.idle && !SCOPES.includes(kind));
  const verified = counts.reduce((sum, [, count]) => sum + count, 0) - hurried;
  return verified / (result.durationMs / 1000);
}

export async function measureTips(): Promise<void> {
  for (const http2 of [false, true]) {
    const rate = await changesASecond(http2);
    const name = `TIPS over HTTP/${http2 ? '2' : '1.1'}`;
    console.log(`${name.padEnd(44)} ${rate.toFixed(0)} verified changes a second (target: ${TARGET})`);
    if (rate < TARGET) process.exitCode = 1;
  }
}

if (process.argv[1] === fileURLToPath(import.meta.url)) await measureTips();
