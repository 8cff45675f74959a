import { judgeTargets, type RunFlags } from './run.ts';
import { type ServerFlags, startReference } from './serve.ts';

export async function demoCommand({ state, fault, variant, ...flags }: RunFlags & ServerFlags): Promise<number> {
  const server = await startReference({ state, fault, variant });
  const driver = flags.driverCmd === undefined ? { driver: server.driverUrl } : {};
  try {
    return await judgeTargets(server.url, { ...driver, ...flags }, { direct: true });
  } finally {
    await server.close();
  }
}
