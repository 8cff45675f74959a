// Measures the command against a floor taken in the same run. Usage: scale.js [pattern]
import { rmSync } from 'node:fs';
import { CLI, type Figure, here, judge, measure, out, print, withServer } from './measure.ts';
import { timePatches } from './patches.ts';
import { timePropertyMaps } from './property-maps.ts';
import { measureTips } from './tips.ts';

const wanted = new RegExp(process.argv[2] ?? '');
const BASE = ['--only', 'rfc7285', '--only', 'rfc9274'];
const COSTS = [...BASE, '--only', 'rfc8189', '--only', 'rfc8896', '--only', 'rfc9439', '--skip', 'rfc8895'];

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
  'property-maps': timePropertyMaps,
  patches: () => print('1,000 patches to the 1,000-PID map', { seconds: timePatches(1000, 1000) / 1000, mib: 0 }),
  tips: measureTips,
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
