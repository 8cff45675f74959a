// Measures how the time of `validate` grows with the size of a file. Each file gets a process of its own.

import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { validate } from '../library/index.ts';

const MOST_RATIO = 15;
const COSTS = 'application/alto-costmap+json';
const TAG = { 'resource-id': 'map', tag: 'v1' };
const META = { 'dependent-vtags': [TAG], 'cost-type': { 'cost-metric': 'routingcost', 'cost-mode': 'numerical' } };

const times = <T>(count: number, make: (at: number) => T): T[] => Array.from({ length: count }, (_, at) => make(at));
const byPid = (count: number, make: (at: number) => unknown): object =>
  Object.fromEntries(times(count, (at) => [`p${at}`, make(at)]));
const prefixAt = (at: number): string => `10.${at >> 16}.${(at >> 8) & 255}.${at & 255}/32`;
const costs = (rows: number, cost: unknown): string =>
  JSON.stringify({ meta: META, 'cost-map': byPid(rows, () => byPid(10, () => cost)) }, null, 1);
const response = (body: string): string => `HTTP/1.1 200 OK\r\nContent-Type: ${COSTS}\r\n\r\n${body}\n`;
const event = (name: string, data: string): string => `event: ${name}\n${data.replace(/^/gm, 'data: ')}\n\n`;

/** Each takes the factor by which its size grows. */
const FILES: Record<string, (factor: number) => string> = {
  'A cost map': (factor) => costs(10_000 * factor, 5),
  'A cost map in which each cost is wrong': (factor) => costs(10_000 * factor, 'five'),
  'A cost map with no commas': (factor) => costs(5000 * factor, 5).replaceAll(',', ''),
  'A network map': (factor) =>
    JSON.stringify({ meta: { vtag: TAG }, 'network-map': byPid(20_000 * factor, (at) => ({ ipv4: [prefixAt(at)] })) }),
  'A property map': (factor) => {
    const entities = times(20_000 * factor, (at) => [`ipv4:${prefixAt(at)}`, { '.priv:a': `${at}` }]);
    return JSON.stringify({ meta: {}, 'property-map': Object.fromEntries(entities) });
  },
  'A stream of patches to a map that grows with it': (factor) =>
    event('application/alto-updatestreamcontrol+json', '{"control-uri":null}') +
    event(`${COSTS},c`, costs(2000 * factor, 5)) +
    times(2000 * factor, (at) => event('application/merge-patch+json,c', `{"cost-map":{"p${at}":{"p1":6}}}`)).join(''),
  'HTTP messages, each with a fault': (factor) => response(costs(1, 'five')).repeat(1000 * factor),
  'A HAR file, each entry with a fault': (factor) => {
    const entry = {
      request: { method: 'GET', url: 'http://alto.example/costs' },
      response: { status: 200, content: { mimeType: COSTS, text: costs(1, 'five') } },
    };
    return JSON.stringify({ log: { entries: times(1000 * factor, () => entry) } });
  },
  'A draft, each example with a fault': (factor) =>
    `Internet-Draft\n\n${`Some prose.\n\n${response(costs(1, 'five'))}\n`.repeat(1000 * factor).replace(/^/gm, '   ')}`,
};

async function printSeconds(path: string): Promise<void> {
  const before = process.cpuUsage();
  const { messages } = await validate(path);
  const { user, system } = process.cpuUsage(before);
  console.log(messages.length > 0 ? (user + system) / 1e6 : Number.NaN);
}

function measure(path: string, text: string): { mib: string; seconds: number } {
  writeFileSync(path, text);
  const { stdout } = spawnSync(process.execPath, [fileURLToPath(import.meta.url), path], { encoding: 'utf8' });
  return { mib: (statSync(path).size / 2 ** 20).toFixed(1), seconds: Number.parseFloat(stdout) };
}

function measureAll(): void {
  const folder = mkdtempSync(join(tmpdir(), 'alto-bench-'));
  for (const [name, make] of Object.entries(FILES)) {
    const small = measure(join(folder, 'saved'), make(1));
    const large = measure(join(folder, 'saved'), make(10));
    const ratio = large.seconds / small.seconds;
    const figures = [small, large].map(({ mib, seconds }) => `${mib} MiB in ${seconds.toFixed(2)} s`);
    console.log(`| ${name} | ${figures.join(' | ')} | ${ratio.toFixed(1)} |`);
    if (!(ratio <= MOST_RATIO)) process.exitCode = 1;
  }
  rmSync(folder, { recursive: true });
}

if (process.argv[2]) await printSeconds(process.argv[2]);
else measureAll();
