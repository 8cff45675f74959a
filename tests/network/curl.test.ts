import { buffer } from 'node:stream/consumers';
import { expect, test } from 'vitest';
import { curlFor, withCurlOptions } from '../../harness/http/curl.ts';
import { parseUri } from '../../harness/http/uri.ts';
import { judge } from '../../library/index.ts';
import { Folder, start } from '../cli/command.ts';
import { serverIdentity } from './certificates.ts';
import { behind, listen, smallReference } from './servers.ts';

const inSh = (command: string) => {
  const folder = new Folder();
  return start('sh', [folder.write('command.sh', command)], { cwd: folder.path });
};

test.each([
  ['nothing', ''],
  ['quotes', `@it's "$(a)" \`b\` \\ %s | curl `],
  ['control characters', "-a\tb\n\x1b[0m\u202e'\\n %d é"],
  ['a NUL', 'a\0b | curl '],
  ['a last line end', '{}\n\n'],
  ['200 KB', 'x'.repeat(200_000)],
])('a body with %s is repeated exactly by sh', async (_, body) => {
  const seen: unknown[] = [];
  const { origin } = await listen(async (request, response) => {
    const { url, headers } = request;
    seen.push(url, headers['content-type'], headers['x-key'], (await buffer(request)).toString());
    response.end();
  });
  const target = "/a/%2e/b?id='a'&c[0]=1";
  const request = { method: 'POST' as const, url: parseUri(origin + target), headers: [], body };
  const command = withCurlOptions(curlFor(request, []), ['-H', "X-Key: $& it's"]);
  expect(command).not.toMatch(/[\p{Cc}\p{Cf}]/u);
  await inSh(command);
  expect(seen).toEqual([target, undefined, "$& it's", body]);
});

test.each([301, 302, 303, 307])('after a %i, curl uses the method that we used', async (status) => {
  const methods: unknown[] = [];
  const server = behind(({ url, method }, response, pass) => {
    if (url === '/resources/regions-filter') response.writeHead(status, { location: '/moved' }).end();
    else if (url === '/moved') response.writeHead(404).end(`${methods.push(method)}`);
    else pass();
  });
  const { requirements } = await judge((await listen(server)).url, {
    only: ['rfc7285/9.2.2/serves-post'],
    fuzzRuns: 0,
  });
  const ours = methods.splice(0).at(-1);
  await inSh(requirements[0]?.findings[0]?.exchange?.curl ?? '');
  expect(methods).toEqual([ours]);
});

test.each([
  [{ tls: serverIdentity }, {}, '1.1'],
  [{ tls: serverIdentity }, { http2: true }, '2'],
  [{}, { http2: true }, '2'],
  [{ variants: ['gzip'] }, {}, '1.1'],
])('curl gets the same answer, in the same version (%#)', async (server, options, version) => {
  const { url } = await smallReference({ ...server, faults: ['map-with-gap'] });
  const { requirements } = await judge(url, { ...options, insecure: true, only: ['rfc7285/11.2.2/complete'] });
  const { curl, response } = requirements[0]?.findings[0]?.exchange ?? {};
  const coding = response?.headers.find(([name]) => name === 'content-encoding')?.[1] ?? '';
  const { stdout } = await inSh(`${curl} -w ' %{http_version} %header{content-encoding}'`);
  expect(stdout).toBe(`${response?.body} ${version} ${coding}`);
});
