import https from 'node:https';
import type { TLSSocket } from 'node:tls';
import { describe, expect, test } from 'vitest';
import { type JudgeOptions, judge } from '../../library/index.ts';
import { Folder, start } from '../cli/command.ts';
import { authority, clientIdentity, expired, misnamed, serverIdentity, stranger } from './certificates.ts';
import { behind, EVERY_KIND, handler, idsWith, listen, PASSED_BY_EVERY_KIND, smallReference } from './servers.ts';

const OVER_TLS = ['rfc7285/8.3.5/tls', ...PASSED_BY_EVERY_KIND];
const MUTUAL = { ...serverIdentity, clientCa: authority.cert };

function pemFiles(client = clientIdentity): Required<Pick<JudgeOptions, 'cacert' | 'cert' | 'key'>> {
  const folder = new Folder();
  return {
    cacert: folder.write('ca.pem', authority.cert),
    cert: folder.write('client.pem', client.cert),
    key: folder.write('client.key', client.key),
  };
}

test('a private authority is trusted with --cacert', async () => {
  const { url } = await smallReference({ tls: serverIdentity });
  expect(idsWith(await judge(url, { ...EVERY_KIND, cacert: pemFiles().cacert }), 'pass')).toEqual(OVER_TLS);
});

test('a server that speaks both versions of TLS passes, with a client certificate too', async () => {
  const { url } = await smallReference({ tls: MUTUAL, kinds: undefined });
  const only = ['rfc8896/7/tls-versions'];
  expect(idsWith(await judge(url, { ...pemFiles(), only }), 'pass')).toEqual(only);
});

test('--insecure takes any certificate', async () => {
  const { url } = await smallReference({ tls: misnamed() });
  expect(idsWith(await judge(url, { ...EVERY_KIND, insecure: true }), 'pass')).toEqual(OVER_TLS);
});

test('a client certificate is shown on streams, control URIs and the driver', async () => {
  const { url, driverUrl: driver } = await smallReference({ tls: MUTUAL });
  const only = [...EVERY_KIND.only, 'rfc7285/6.3/tag-follows-content'];
  const result = await judge(url, { ...EVERY_KIND, ...pemFiles(), only, driver });
  expect(idsWith(result, 'pass')).toEqual(['rfc7285/6.3/tag-follows-content', ...OVER_TLS]);
  expect(result.gate.exitCode).toBe(0);
});

test('a client certificate is not shown to another origin', async () => {
  const shown: unknown[] = [];
  const other = await listen(
    https.createServer(
      { ...serverIdentity, ca: authority.cert, requestCert: true, rejectUnauthorized: false },
      behind(({ socket }, _, pass) => {
        shown.push((socket as TLSSocket).getPeerCertificate().subject?.CN);
        pass();
      }),
    ),
  );
  const { url } = await listen(
    https.createServer(serverIdentity, (_, response) => response.writeHead(307, { location: other.url }).end()),
  );
  await judge(url, { ...EVERY_KIND, ...pemFiles(), allowOrigin: [other.origin] });
  expect(new Set(shown)).toEqual(new Set([undefined]));
});

test('the curl command of a finding carries the TLS options', async () => {
  const { url } = await smallReference({ tls: MUTUAL, faults: ['map-with-gap'] });
  const { requirements } = await judge(url, { ...pemFiles(), only: ['rfc7285/11.2.2/complete'] });
  const { curl = '', response } = requirements[0]?.findings[0]?.exchange ?? {};
  const { code, stdout } = await start('bash', ['-c', curl], { cwd: new Folder().path });
  expect([code, stdout]).toEqual([0, response?.body]);
});

describe('a TLS error names its cause and what helps', () => {
  const cases: [string, () => https.ServerOptions, () => JudgeOptions, RegExp, RegExp][] = [
    ['unknown authority', () => serverIdentity, () => ({}), /unknown authority/, /--cacert/],
    ['wrong name', misnamed, pemFiles, /another name/, /--insecure/],
    ['expired', expired, pemFiles, /expired/, /--insecure/],
    ...(['TLSv1.2', 'TLSv1.3'] as const).flatMap((maxVersion): typeof cases => {
      const server = () => ({ ...serverIdentity, ca: authority.cert, requestCert: true, maxVersion });
      return [
        [`no client certificate, ${maxVersion}`, server, () => ({ insecure: true }), /handshake|drops/, /--cert/],
        [`a stranger's certificate, ${maxVersion}`, server, () => pemFiles(stranger()), /certificate|drops/, /--cert/],
      ];
    }),
  ];
  test.each(cases)('%s', async (_, server, options, cause, hint) => {
    const { url } = await listen(https.createServer(server(), handler()));
    const { aborted, gate } = await judge(url, options());
    expect(aborted).toEqual({ message: expect.stringMatching(cause), hint: expect.stringMatching(hint) });
    expect(gate.exitCode).toBe(3);
  });

  test('the wrong scheme', async () => {
    const [plain, secure] = [await smallReference(), await smallReference({ tls: serverIdentity })];
    expect((await judge(plain.url.replace('http:', 'https:'))).aborted?.hint).toContain('http://');
    expect((await judge(secure.url.replace('https:', 'http:'))).aborted?.hint).toContain('https://');
  });
});

test('files that are no certificate and key are refused before anything is sent', async () => {
  const { url, sockets } = await listen(handler());
  const { cacert, cert, key } = pemFiles();
  const text = new Folder().write('notes.txt', 'no PEM here');
  await expect(judge(url, { cacert: text })).rejects.toThrow('not in PEM format');
  await expect(judge(url, { cacert: key })).rejects.toThrow('--cacert file');
  await expect(judge(url, { cert: cacert, key })).rejects.toThrow('pair of --cert and --key');
  await expect(judge(url, { cert })).rejects.toThrow('pair of --cert and --key');
  await expect(judge(url, { key })).rejects.toThrow('--key needs --cert');
  expect(sockets.size).toBe(0);
});
