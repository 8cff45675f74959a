// Property maps of 100,000 and 1,000,000 prefixes, full and filtered. Alone: npm run bench -- property-maps
import { type Figure, here, judge, measure, print, withServer } from './measure.ts';

const FLAGS = ['--only', 'rfc9240', '--timeout', '120'];

async function timeOne(kind: string, what: string): Promise<void> {
  const time = (size: number): Promise<[Figure, Figure]> =>
    withServer(kind, size, (origin) => [measure([here('floor.js'), `${origin}/directory`]), judge(origin, FLAGS)]);
  const [, smaller] = await time(100_000);
  const [floor, figure] = await time(1_000_000);
  print(`${what}, 100,000`, smaller);
  print(`${what}, 1,000,000, the floor`, floor);
  print(`${what}, 1,000,000`, figure, floor);
  print(`${what}, 1,000,000`, figure, smaller, '100,000');
}

export async function timePropertyMaps(): Promise<void> {
  await timeOne('properties', 'Property map');
  await timeOne('filtered-properties', 'Filtered property map');
}
