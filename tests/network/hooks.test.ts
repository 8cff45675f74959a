import { existsSync } from 'node:fs';
import type { RequestListener } from 'node:http';
import { expect, test } from 'vitest';
import { HookCaller } from '../../harness/hooks/hook-caller.ts';
import { optionsFor } from '../../library/options.ts';
import { Folder } from '../cli/command.ts';
import { listen } from './servers.ts';

const OPTIONS = { ...optionsFor('http://127.0.0.1/directory', {}), direct: true };

test.each<[string, RequestListener]>([
  ['a closed connection', ({ socket }) => void socket.destroy()],
  ['a 408', (_, response) => void response.writeHead(408).end()],
  ['a 502', (_, response) => void response.writeHead(502).end()],
])('after %s, a state is put again, and a trigger is not sent again', async (_, mishap) => {
  const methods: unknown[] = [];
  const { origin } = await listen((request, response) => {
    const isFirstOfItsKind = !methods.includes(request.method);
    methods.push(request.method);
    if (isFirstOfItsKind) mishap(request, response);
    else response.writeHead(204).end();
  });
  const caller = new HookCaller({ url: origin }, OPTIONS);
  const outcomes = [await caller.call('{}'), await caller.call()];
  await caller.close();
  expect(outcomes.map(({ kind }) => kind)).toEqual(['done', 'failed']);
  expect(methods).toEqual(['PUT', 'PUT', 'POST']);
});

test('a process that a command leaves running can still write', async () => {
  const folder = new Folder();
  const daemon =
    'for i in $(seq 600); do [ -e go ] && break; sleep 0.05; done; echo out && echo log >&2 && touch alive';
  const caller = new HookCaller({ command: `cd '${folder.path}'; (${daemon}) &` }, OPTIONS);
  expect(await caller.call()).toEqual({ kind: 'done' });
  folder.write('go', '');
  await expect.poll(() => existsSync(folder.at('alive')), { timeout: 30_000 }).toBe(true);
});

test('what a failing command says is shown', async () => {
  const outcome = await new HookCaller({ command: 'cat >&2; exit 22' }, OPTIONS).call('no room');
  expect(outcome).toEqual({ kind: 'refused', detail: 'it ended with exit code 22, saying "no room"' });
});

test('a driver elsewhere need not speak the HTTP/2 that is demanded of the target', async () => {
  const { origin } = await listen((_, response) => response.writeHead(204).end());
  const caller = new HookCaller({ url: origin }, { ...OPTIONS, http2: 'prior-knowledge' });
  expect(await caller.call('{}')).toEqual({ kind: 'done' });
});
