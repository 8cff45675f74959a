import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { chmodSync } from 'node:fs';
import { connect } from 'node:net';
import { expect, onTestFinished } from 'vitest';
import { Folder, start } from '../cli/command.ts';
import { closedUrl } from '../network/servers.ts';

async function isListening(port: number): Promise<boolean> {
  const socket = connect(port, '127.0.0.1');
  return once(socket, 'connect')
    .then(
      () => true,
      () => false,
    )
    .finally(() => socket.destroy());
}

/** Apache does not notice that a client has left a long poll, and waits for its threads before it kills them. */
const STOP_MS = 60_000;

/** Runs a program on a free loopback port until the test ends, and gives that address. */
async function launch(program: string, configure: (address: string, folder: Folder) => string[]): Promise<string> {
  const { host, port } = new URL(await closedUrl());
  const folder = new Folder();
  // Started by root, its workers run as another user.
  chmodSync(folder.path, 0o755);
  const env = { PATH: `${process.env.PATH}:/usr/sbin` };
  const running = start(program, configure(host, folder), { cwd: folder.path, env });
  onTestFinished(async () => {
    running.child.kill();
    await running;
  }, STOP_MS);
  const listening = expect.poll(() => isListening(Number(port)), { timeout: 30_000 }).toBe(true);
  const ended = await Promise.race([listening.then(() => undefined), running]);
  if (ended) throw new Error(`${program} did not start: ${ended.stderr}`);
  return host;
}

/** `http` gives what goes into the block of that name. */
export function nginx(http: (address: string, folder: Folder) => string): Promise<string> {
  return launch('nginx', (address, folder) => {
    const paths = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map((name) => `${name}_temp_path ${name};`);
    const config = `daemon off; pid nginx.pid; events {} http { access_log off; ${paths.join(' ')} ${http(address, folder)} }`;
    return ['-p', folder.path, '-e', 'error.log', '-c', folder.write('nginx.conf', config)];
  });
}

const MODULES = 'mpm_event authn_core authn_file authz_core authz_user auth_digest proxy proxy_http filter deflate';

export function apacheWithDigest(backend: string, name: string, password: string): Promise<string> {
  return launch('apache2', (address, folder) => {
    const secret = createHash('md5').update(`${name}:alto:${password}`).digest('hex');
    const config = [
      ...MODULES.split(' ').map((module) => `LoadModule ${module}_module /usr/lib/apache2/modules/mod_${module}.so`),
      `Listen ${address}`,
      'ServerName localhost',
      'PidFile apache.pid',
      'DefaultRuntimeDir .',
      'ErrorLog error.log',
      'User nobody',
      'Group nogroup',
      'ProxyPreserveHost On',
      `ProxyPass / ${backend}/ flushpackets=on`,
      '<Location />',
      'SetOutputFilter DEFLATE',
      'AuthType Digest',
      'AuthName alto',
      // Short enough to go stale during a run.
      'AuthDigestNonceLifetime 2',
      `AuthUserFile ${folder.write('users', `${name}:alto:${secret}\n`)}`,
      'Require valid-user',
      '</Location>',
    ];
    return ['-d', folder.path, '-f', folder.write('apache.conf', `${config.join('\n')}\n`), '-D', 'FOREGROUND'];
  });
}
