// Times commands against a server in another process.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export interface Figure {
  seconds: number;
  mib: number;
}

export const here = (name: string): string => fileURLToPath(new URL(name, import.meta.url));
export const CLI = here('../cli/main.js');
export const out = mkdtempSync(join(tmpdir(), 'alto-bench-'));

/** The median of some runs, after one that fills the server's caches. */
export function measure(args: string[], runs = 3, withPeak = true): Figure {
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

export const judge = (origin: string, flags: string[], runs?: number): Figure =>
  measure([CLI, `${origin}/directory`, '--fuzz-runs', '0', '--seed', '1', '--out', out, ...flags], runs);

export async function withServer<T>(kind: string, size: number, work: (origin: string) => T): Promise<T> {
  const server = spawn(process.execPath, ['--max-old-space-size=6000', here('server.js'), kind, String(size)], {
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  try {
    return work(String((await once(server.stdout, 'data'))[0]).trim());
  } finally {
    server.kill();
  }
}

export function print(name: string, { seconds, mib }: Figure, against?: Figure, label = 'the floor'): void {
  const ratio = (key: keyof Figure): string =>
    against && against[key] > 0 ? ` (${({ seconds, mib }[key] / against[key]).toFixed(1)} × ${label})` : '';
  console.log(
    `${name.padEnd(44)} ${seconds.toFixed(2)} s${ratio('seconds')}${mib > 0 ? `, ${mib.toFixed(0)} MiB${ratio('mib')}` : ''}`,
  );
}
