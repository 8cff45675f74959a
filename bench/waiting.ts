// What one stream fault costs in time-outs, beside a sound server. Usage: waiting.js [pattern] [--timeout SECONDS]
import { parseArgs } from 'node:util';
import { isMainThread, parentPort, Worker } from 'node:worker_threads';
import { judge } from '../library/index.ts';
import { faults } from '../reference/rfcs.ts';
import { startServer } from '../reference/server.ts';

interface Job {
  /** Absent for the sound server. */
  fault?: string;
  timeout: number;
}

/** The most time-outs that one fault may cost. */
const TARGET = 1.5;
const RUNS_AT_ONCE = 4;
/** Its wait is the RFC's 15 seconds, and no time-out. */
const KEEP_ALIVE = 'rfc8895/6.8/keep-alive';

/** The server shares our thread, so the time in which the thread is idle is waiting, however busy the machine is. */
async function secondsWaited({ fault, timeout }: Job): Promise<number> {
  const server = await startServer({ faults: fault ? [fault] : [] });
  const settings = { seed: 1, fuzzRuns: 0, driver: server.driverUrl, timeout, only: ['rfc8895'], skip: [KEEP_ALIVE] };
  const before = performance.eventLoopUtilization();
  await judge(server.url, settings).finally(server.close);
  return performance.eventLoopUtilization(before).idle / 1000;
}

function measureOn(worker: Worker, job: Job): Promise<number> {
  worker.postMessage(job);
  return new Promise((resolve) => worker.once('message', resolve));
}

async function main(): Promise<void> {
  const options = { timeout: { type: 'string', default: '4' } } as const;
  const { values, positionals } = parseArgs({ options, allowPositionals: true });
  const timeout = Number(values.timeout);
  const pattern = new RegExp(positionals[0] ?? '');
  const names = faults
    .filter(({ name, breaks: [rule] }) => rule?.startsWith('rfc8895') && rule !== KEEP_ALIVE && pattern.test(name))
    .map(({ name }) => name);
  const workers = Array.from({ length: RUNS_AT_ONCE }, () => new Worker(new URL(import.meta.url)));
  const sound = await measureOn(workers[0] as Worker, { timeout });
  console.log(`A sound server: ${sound.toFixed(2)} s of waiting, with --timeout ${timeout}`);
  const costs: number[] = [];
  const work = async (worker: Worker): Promise<void> => {
    for (let fault = names.shift(); fault; fault = names.shift()) {
      const cost = ((await measureOn(worker, { fault, timeout })) - sound) / timeout;
      costs.push(cost);
      console.log(`${cost.toFixed(2).padStart(6)} time-outs more  ${fault}${cost > TARGET ? '  OVER' : ''}`);
    }
    await worker.terminate();
  };
  await Promise.all(workers.map(work));
  const over = costs.filter((cost) => cost > TARGET).length;
  console.log(
    `${costs.length} faults, at most ${Math.max(...costs).toFixed(2)} time-outs more, ${over} over ${TARGET}`,
  );
  if (over > 0) process.exitCode = 1;
}

if (isMainThread) await main();
else parentPort?.on('message', async (job: Job) => parentPort?.postMessage(await secondsWaited(job)));
