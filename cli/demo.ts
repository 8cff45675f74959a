import { judgeTargets, type RunFlags } from './run.ts';
import { type ServerFlags, startReference } from './serve.ts';

/** Low enough for the suite to meet it, so that the demo shows that rule too. */
const LOW_LIMIT = 7;

export async function demoCommand({ state, fault, variant, ...flags }: RunFlags & ServerFlags): Promise<number> {
  const server = await startReference({ state, fault, variant }, { maxStreams: LOW_LIMIT });
  const driver = flags.driverCmd === undefined ? { driver: server.driverUrl } : {};
  try {
    return await judgeTargets(server.url, { ...driver, ...flags }, { direct: true });
  } finally {
    await server.close();
  }
}
