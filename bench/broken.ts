// Measures the command, at its default limits, on servers whose every resource is broken. Usage: broken.js [pattern]
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { createServer, type RequestListener } from 'node:http';
import http2 from 'node:http2';
import type { AddressInfo, Server, Socket } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import { createHandler } from '../reference/server.ts';
import { BREAKAGES, HEAVY_BODIES, HTTP2_BREAKAGES, MULTIPART_BREAKAGES } from './breakages.ts';

const MOST_MIB = 1.5e9 / 2 ** 20;
const here = (name: string): string => fileURLToPath(new URL(name, import.meta.url));
const out = mkdtempSync(join(tmpdir(), 'alto-bench-'));
const wanted = new RegExp(process.argv[2] ?? '');

const SERVERS: Record<string, (listener: RequestListener) => Server> = {
  'HTTP/1.1': createServer,
  'HTTP/2': (listener) => http2.createServer({ maxSessionMemory: 1024 }, listener as never),
  'HTTP/2, one stream': (listener) => http2.createServer({ settings: { maxConcurrentStreams: 1 } }, listener as never),
};

async function measure(name: string, breakage: RequestListener, serve: (typeof SERVERS)[string]): Promise<void> {
  const sound = createHandler();
  const server = serve((request, response) =>
    (request.url?.endsWith('/directory') ? sound : breakage)(request, response),
  );
  const sockets: Socket[] = [];
  server.on('connection', (socket) => sockets.push(socket));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}/directory`;
  const start = performance.now();
  const child = spawn(process.execPath, ['--import', here('peak.js'), here('../cli/main.js'), url, '--out', out], {
    stdio: ['ignore', 'ignore', 'pipe'],
  });
  const [stderr, [code]] = await Promise.all([text(child.stderr), once(child, 'close')]);
  server.close();
  for (const socket of sockets) socket.destroy();
  const [seconds, mib] = [(performance.now() - start) / 1000, Number(/^peak (\d+)/m.exec(stderr)?.[1]) / 1024];
  const held = mib <= MOST_MIB && (code === 1 || code === 3) && !/^\s+at .*:\d+/m.test(stderr);
  console.log(
    `${name.padEnd(52)} exit ${code}, ${seconds.toFixed(0)} s, ${mib.toFixed(0)} MiB${held ? '' : '  MISSED'}`,
  );
  if (!held) process.exitCode = 1;
}

try {
  for (const [version, serve] of Object.entries(SERVERS)) {
    const breakages = {
      ...BREAKAGES,
      ...MULTIPART_BREAKAGES,
      ...HEAVY_BODIES,
      ...(version !== 'HTTP/1.1' && HTTP2_BREAKAGES),
    };
    for (const [way, breakage] of Object.entries(breakages)) {
      const name = `${version}: ${way}`;
      if (wanted.test(name)) await measure(name, breakage, serve);
    }
  }
} finally {
  rmSync(out, { recursive: true });
}
