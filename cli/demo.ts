import { resolve } from 'node:path';
import { UsageError } from '../library/settings/usage.ts';
import { shellWord } from '../reports/model/text.ts';
import type { RunExtras } from './judge-one.ts';
import type { ServerFlags } from './serve.ts';
import { startInThread } from './server-thread.ts';
import type { RunFlags } from './targets.ts';

type DemoFlags = RunFlags & ServerFlags;
type Command = (url: string, flags: RunFlags, extras: RunExtras) => Promise<number>;

/** Low enough for the suite to meet it, so that the demo shows that rule too. */
const LOW_LIMIT = 7;

/** The server is gone after the demo, so the command that replays a case has to start it again. */
function replayOptions({ state, fault = [], variant = [], timeout }: DemoFlags): string {
  const words = [
    '--demo',
    ...(state === undefined ? [] : ['--state', resolve(state)]),
    ...fault.flatMap((name) => ['--fault', name]),
    ...variant.flatMap((name) => ['--variant', name]),
    ...(timeout === undefined ? [] : ['--timeout', String(timeout)]),
  ];
  return words.map(shellWord).join(' ');
}

/** The command's code loads while the server starts. */
async function onReference(all: DemoFlags, load: () => Promise<Command>): Promise<number> {
  const { state, fault, variant, ...flags } = all;
  const [server, command] = await Promise.all([
    startInThread({ state, fault, variant }, { maxStreams: LOW_LIMIT }),
    load(),
  ]);
  const driver = flags.driverCmd === undefined ? { driver: server.driverUrl } : {};
  try {
    return await command(server.url, { ...driver, ...flags }, { direct: true, demo: replayOptions(all) });
  } finally {
    await server.close();
  }
}

export function demoCommand(flags: DemoFlags): Promise<number> {
  return onReference(flags, async () => (await import('./run.ts')).judgeTargets);
}

export function replayOnDemo(
  path: string,
  url: string | undefined,
  { demo, ...flags }: DemoFlags & { demo?: boolean },
): Promise<number> {
  if (!demo) throw new UsageError('--state, --fault and --variant need --demo.');
  if (url !== undefined) throw new UsageError('Give either a URL or --demo, not both.');
  return onReference(flags, async () => {
    const { replayCommand } = await import('./replay.ts');
    return (...rest) => replayCommand(path, ...rest);
  });
}
