import { createSecureContext } from 'node:tls';
import { parseLogin, readPem } from '../library/access.ts';
import { readStateFile } from '../library/files/state.ts';
import { didYouMean, UsageError } from '../library/settings/usage.ts';
import { type State, StateError } from '../reference/data/state.ts';
import { faults, variants } from '../reference/rfcs.ts';
import { type RunningServer, type ServerOptions, startServer } from '../reference/server.ts';

export interface ServerFlags {
  state?: string;
  fault?: string[];
  variant?: string[];
}

interface ServeFlags extends ServerFlags {
  port?: number;
  host: string;
  tlsCert?: string;
  tlsKey?: string;
  clientCa?: string;
  digest?: string;
  list?: boolean;
}

const USUAL_PORT = 8080;

function known(noun: string, list: { name: string }[], chosen: string[] = []): string[] {
  const names = list.map(({ name }) => name);
  const unknown = chosen.find((name) => !names.includes(name));
  if (unknown === undefined) return chosen;
  const hint = `${didYouMean(unknown, names) ?? ''} "alto-conformance serve --list" lists them.`;
  throw new UsageError(`There is no ${noun} named "${unknown}".`, hint.trim());
}

export async function startReference(
  { state, fault, variant }: ServerFlags,
  more: ServerOptions = {},
): Promise<RunningServer> {
  const options = { faults: known('fault', faults, fault), variants: known('variant', variants, variant), ...more };
  try {
    return await startServer({ ...options, state: state === undefined ? undefined : (readStateFile(state) as State) });
  } catch (error) {
    throw error instanceof StateError ? new UsageError(`${state}: ${error.message}.`) : error;
  }
}

function tlsOf({ tlsCert, tlsKey, clientCa }: ServeFlags): ServerOptions['tls'] {
  if (!(tlsCert || tlsKey || clientCa)) return undefined;
  if (!tlsCert || !tlsKey) throw new UsageError('TLS needs both --tls-cert and --tls-key.');
  const tls = { cert: readPem(tlsCert, '--tls-cert').pem, key: readPem(tlsKey, '--tls-key').pem };
  try {
    createSecureContext(tls);
  } catch (error) {
    throw new UsageError(`The pair of --tls-cert and --tls-key cannot be used: ${(error as Error).message}.`);
  }
  return { ...tls, clientCa: clientCa && readPem(clientCa, '--client-ca').pem };
}

function listing(): string {
  const rows = (list: { name: string; description: string }[]): string[] =>
    list.map(({ name, description }) => `  ${name.padEnd(34)} ${description}`);
  return `${['Faults', ...rows(faults), '', 'Variants', ...rows(variants)].join('\n')}\n`;
}

export async function serveCommand(flags: ServeFlags): Promise<number> {
  if (flags.list) {
    process.stdout.write(listing());
    return 0;
  }
  const { port, host } = flags;
  if (port !== undefined && !(Number.isInteger(port) && port >= 0 && port <= 65535))
    throw new UsageError('--port needs a whole number from 0 to 65535.');
  const login = flags.digest === undefined ? undefined : parseLogin(flags.digest, '--digest');
  const more = { host, tls: tlsOf(flags), digest: login && { user: login.name, password: login.password } };
  const listen = (at: number): Promise<RunningServer> =>
    startReference(flags, { ...more, port: at }).catch((error: NodeJS.ErrnoException) => {
      if (error.code === 'EADDRINUSE' && port === undefined && at !== 0) return listen(0);
      if (error.syscall === undefined) throw error;
      throw new UsageError(
        `Cannot listen on ${host}, port ${at}: ${error.code}.`,
        'Choose another --port or --host. Port 0 picks a free one.',
      );
    });
  const server = await listen(port ?? USUAL_PORT);
  process.stdout.write(`${server.url}\nDriver: PUT ${server.driverUrl}\n`);
  await new Promise((resolve) => process.once('SIGINT', resolve).once('SIGTERM', resolve));
  await server.close();
  return 0;
}
