// Runs every fault and variant against all fixed checks, with a driver. Usage: sweep.js [pattern] [--out FILE] [--against FILE]
import { readFileSync, writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { parseArgs } from 'node:util';
import { isMainThread, parentPort, Worker } from 'node:worker_threads';
import { judge } from '../library/index.ts';
import { faults, variants } from '../reference/rfcs.ts';
import { startServer } from '../reference/server.ts';
import { issue } from '../tools/certificates.ts';

interface Job {
  name: string;
  isFault: boolean;
}

interface Outcome {
  name: string;
  /** By requirement. */
  statuses: Record<string, string>;
  surprises: string[];
}

/** Much of a run is waiting, so each core takes several. */
const RUNS_PER_CORE = 3;

/** Most objects live for one request. */
const YOUNG = { maxYoungGenerationSizeMb: 192 };

/** The RFCs whose updates are made by diff code. */
const CARRIERS = /^rfc(8895|9569)\//;

async function judgeOne({ name, isFault }: Job): Promise<Outcome> {
  const fault = isFault ? faults.find((each) => each.name === name) : undefined;
  const tls = fault?.needsTls ? issue('Sweep') : undefined;
  const server = await startServer(isFault ? { faults: [name], tls } : { variants: [name] });
  const settings = {
    seed: 1,
    fuzzRuns: 0,
    driver: server.driverUrl,
    timeout: isFault ? 2 : 10,
    insecure: tls !== undefined,
  };
  const { requirements, incomplete } = await judge(server.url, settings).finally(server.close);
  const declared: string[] = fault?.breaks ?? [];
  const allowed = [...declared, ...(fault?.spreadsTo ?? [])];
  const failed = requirements.filter(({ status }) => status === 'fail' || status === 'error');
  // A fault of diff code declares only its main rule, and can need generated cases to show.
  const unexpected = failed.filter(
    ({ id, status }) => status === 'error' || !(allowed.includes(id) || (fault?.fuzz && CARRIERS.test(id))),
  );
  const missing = fault?.fuzz ? [] : declared.filter((id) => !failed.some((each) => each.id === id));
  const surprises = [
    ...unexpected.map(({ id, findings, reason }) => `fails ${id}: ${findings[0]?.message ?? reason}`),
    ...missing.map((id) => `does not fail ${id}`),
    ...(isFault ? [] : incomplete),
  ];
  return { name, statuses: Object.fromEntries(requirements.map(({ id, status }) => [id, status])), surprises };
}

async function judgeAll(jobs: Job[], report: (outcome: Outcome) => void): Promise<void> {
  const work = (): Promise<void> =>
    new Promise((resolve, reject) => {
      const worker = new Worker(new URL(import.meta.url), { resourceLimits: YOUNG })
        .on('error', reject)
        .on('exit', () => resolve());
      let running = 0;
      const next = (): void => {
        for (; running < RUNS_PER_CORE && jobs.length > 0; running++) worker.postMessage(jobs.shift());
        if (running === 0) void worker.terminate();
      };
      worker.on('message', (outcome: Outcome) => {
        running--;
        report(outcome);
        next();
      });
      next();
    });
  await Promise.all(Array.from({ length: availableParallelism() }, work));
}

async function main(): Promise<void> {
  const options = { out: { type: 'string' }, against: { type: 'string' } } as const;
  const { values, positionals } = parseArgs({ options, allowPositionals: true });
  const earlier: Record<string, Outcome['statuses']> = values.against
    ? JSON.parse(readFileSync(values.against, 'utf8'))
    : {};
  const all = [
    ...faults.map(({ name }) => ({ name, isFault: true })),
    ...variants.map(({ name }) => ({ name, isFault: false })),
  ];
  const jobs = all.filter(({ name }) => new RegExp(positionals[0] ?? '').test(name));
  const record: typeof earlier = {};
  let surprising = 0;
  await judgeAll(jobs, ({ name, statuses, surprises }) => {
    const moved = Object.entries(earlier[name] ?? {}).filter(([id, status]) => statuses[id] !== status);
    const lines = [...surprises, ...moved.map(([id, status]) => `${id} was ${status}, and is ${statuses[id]}`)];
    for (const line of lines) console.log(`${name}: ${line}`);
    if (lines.length > 0) surprising++;
    record[name] = statuses;
    if (values.out) writeFileSync(values.out, JSON.stringify(record));
  });
  console.log(`${Object.keys(record).length} faults and variants, ${surprising} with a surprise`);
  if (surprising > 0) process.exitCode = 1;
}

if (isMainThread) await main();
else parentPort?.on('message', async (job: Job) => parentPort?.postMessage(await judgeOne(job)));
