// Measures the command against a floor taken in the same run. Usage: scale.js [pattern]
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { timePatches } from './patches.ts';

interface Figure {
  seconds: number;
  mib: number;
}

const here = (name: string): string => fileURLToPath(new URL(name, import.meta.url));
const CLI = here('../cli/main.js');
const out = mkdtempSync(join(tmpdir(), 'alto-bench-'));
const wanted = new RegExp(process.argv[2] ?? '');
const BASE = ['--only', 'rfc7285', '--only', 'rfc9274'];
const COSTS = [...BASE, '--only', 'rfc8189', '--only', 'rfc8896', '--only', 'rfc9439', '--skip', 'rfc8895'];

/** The median of some runs, after one that fills the server's caches. */
function measure(args: string[], runs = 3, withPeak = true): Figure {
  const figures = Array.from({ length: runs + 1 }, () => {
    const start = performance.now();
    const { status, stderr, stdout } = spawnSync(
      process.execPath,
      [...(withPeak ? ['--import', here('peak.js')] : []), ...args],
      { encoding: 'utf8' },
    );
    if (status !== 0)
      throw new Error(`${args.join(' ')} ended with ${status}:\n${stdout.slice(-2000)}${stderr.slice(-2000)}`);
    return { seconds: (performance.now() - start) / 1000, mib: Number(/peak (\d+)/.exec(stderr)?.[1]) / 1024 };
  }).slice(1);
  const median = (key: keyof Figure): number =>
    figures.map((each) => each[key]).sort((a, b) => a - b)[runs >> 1] as number;
  return { seconds: median('seconds'), mib: median('mib') };
}

const judge = (origin: string, flags: string[], runs?: number): Figure =>
  measure([CLI, `${origin}/directory`, '--fuzz-runs', '0', '--seed', '1', '--out', out, ...flags], runs);

async function withServer<T>(kind: string, size: number, work: (origin: string) => T): Promise<T> {
  const server = spawn(process.execPath, ['--max-old-space-size=6000', here('server.js'), kind, String(size)], {
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  try {
    return work(String((await once(server.stdout, 'data'))[0]).trim());
  } finally {
    server.kill();
  }
}

function print(name: string, { seconds, mib }: Figure, against?: Figure, label = 'the floor'): void {
  const ratio = (key: keyof Figure): string =>
    against && against[key] > 0 ? ` (${({ seconds, mib }[key] / against[key]).toFixed(1)} × ${label})` : '';
  console.log(
    `${name.padEnd(44)} ${seconds.toFixed(2)} s${ratio('seconds')}${mib > 0 ? `, ${mib.toFixed(0)} MiB${ratio('mib')}` : ''}`,
  );
}

const CASES: Record<string, () => Promise<void> | void> = {
  async pids() {
    const smaller = await withServer('pids', 316, (origin) => judge(origin, BASE));
    print('316 PIDs, RFC 7285', smaller);
    const base = await withServer('pids', 1000, (origin) => {
      const [floor, figure] = [measure([here('floor.js'), `${origin}/directory`]), judge(origin, BASE)];
      print('1,000 PIDs, the floor', floor);
      print('1,000 PIDs, RFC 7285', figure, floor);
      print('1,000 PIDs, RFC 7285', figure, smaller, '316 PIDs');
      print('1,000 PIDs, with RFC 8895', judge(origin, []), floor);
      return figure;
    });
    if (!wanted.test('largest')) return;
    await withServer('pids', 3162, (origin) =>
      print('3,162 PIDs, RFC 7285', judge(origin, [...BASE, '--timeout', '120'], 1), base, '1,000 PIDs'),
    );
  },
  calendars: () =>
    withServer('pids', 1000, (origin) => {
      const floor = measure([here('floor.js'), `${origin}/directory`]);
      print('1,000 PIDs, multi-cost and calendars', judge(origin, COSTS), floor);
    }),
  prefixes: () =>
    withServer('prefixes', 1_000_000, (origin) => {
      print(
        '1,000,000 prefixes, coverage and overlap',
        judge(origin, ['--only', 'rfc7285/11.2.2/complete', '--only', 'rfc7285/11.2.2/no-overlap']),
      );
    }),
  patches: () => print('1,000 patches to the 1,000-PID map', { seconds: timePatches(1000, 1000) / 1000, mib: 0 }),
  latency: () =>
    withServer('latency', 50, (origin) => {
      print('50 ms on every answer', judge(origin, [], 1));
      print('50 ms on every answer, with a driver', judge(origin, ['--driver', `${origin}/driver`], 1));
    }),
  start() {
    const bare = measure(['-e', '0'], 15, false);
    for (const flag of ['--version', '--help']) print(flag, measure([CLI, flag], 15, false), bare, 'node -e 0');
  },
  demo() {
    const demo = (...flags: string[]): Figure => measure([CLI, 'demo', '--out', out, ...flags]);
    print('demo --only rfc7285 --fuzz-runs 0', demo('--only', 'rfc7285', '--fuzz-runs', '0'));
    print('demo --fuzz-runs 0', demo('--fuzz-runs', '0'));
    print('demo', demo());
  },
};

try {
  for (const [name, work] of Object.entries(CASES)) if (wanted.test(name)) await work();
} finally {
  rmSync(out, { recursive: true });
}
