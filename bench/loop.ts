// Times the shortcuts of the edit-and-run loop beside a default run, and the memory of a HAR file. Usage: loop.js [rounds]
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { HarFile } from '../library/har/file.ts';
import { optionsFor } from '../library/options.ts';
import { startServer } from '../reference/server.ts';

const MAIN = fileURLToPath(new URL('../cli/main.js', import.meta.url));
const ROUNDS = Number(process.argv[2] ?? 3);
const folder = mkdtempSync(join(tmpdir(), 'alto-bench-'));

async function secondsOf(url: string, out: string, args: string[]): Promise<number> {
  const start = performance.now();
  const child = spawn(process.execPath, [MAIN, url, '--out', join(folder, out), ...args], { stdio: 'ignore' });
  const [code] = await once(child, 'exit');
  if (code !== 0 && code !== 1) throw new Error(`A run with ${args.join(' ')} ended with ${code}.`);
  return (performance.now() - start) / 1000;
}

function median(values: number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1] as number;
}

/** The runs of a round follow each other, so that a busy machine slows them alike. */
async function compare(title: string, access: string[]): Promise<void> {
  const sound = await startServer();
  const faulty = await startServer({ faults: ['map-with-gap'] });
  await secondsOf(faulty.url, 'failed', [...access, '--fuzz-runs', '0']);
  const times = { default: [] as number[], '--quick': [] as number[], '--only-failed': [] as number[] };
  for (let round = 0; round < ROUNDS; round++) {
    times.default.push(await secondsOf(sound.url, 'default', access));
    times['--quick'].push(await secondsOf(sound.url, 'quick', [...access, '--quick']));
    cpSync(join(folder, 'failed'), join(folder, 'again'), { recursive: true });
    times['--only-failed'].push(await secondsOf(faulty.url, 'again', [...access, '--only-failed']));
  }
  await Promise.all([sound.close(), faulty.close()]);
  for (const [name, seconds] of Object.entries(times)) {
    const share = median(seconds) / median(times.default);
    console.log(`${title}, ${name}: ${median(seconds).toFixed(2)} s, ${share.toFixed(2)} of a default run`);
  }
}

function peakAfterStream(mib: number): number {
  const options = optionsFor('http://127.0.0.1/', { header: ['X-Key: a-secret-to-look-for'] });
  const file = new HarFile(join(folder, 'stream.har'), options);
  const exchange = file.begin({ method: 'POST', url: new URL(options.url), headers: [] });
  const chunk = Buffer.alloc(2 ** 16, 'data: {"cost":1}\n\n');
  for (let count = 0; count < 16 * mib; count++) exchange.data(chunk);
  file.close();
  return Math.round(process.resourceUsage().maxRSS / 1024);
}

try {
  for (const mib of [32, 320])
    console.log(`A stream of ${mib} MiB into a HAR file: a peak of ${peakAfterStream(mib)} MiB`);
  await compare('Read-only', []);
  await compare('With a driver', ['--driver', '/driver']);
} finally {
  rmSync(folder, { recursive: true, force: true });
}
