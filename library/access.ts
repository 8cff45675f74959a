import { X509Certificate } from 'node:crypto';
import { createSecureContext } from 'node:tls';
import type { Login, Options, PemFile } from '../harness/index.ts';
import { hrefOf, loginIn, Origins, parseUri, proxyFor } from '../harness/index.ts';
import type { HeaderList } from '../schemas/result.ts';
import { decodeText, readBytes } from './files/json-file.ts';
import type { Settings } from './settings/settings.ts';
import { UsageError } from './settings/usage.ts';

export function parseUrl(text: string, what: string): URL {
  const shown = text.replace(/^([a-z]+:\/\/)?[^/]*@/i, '$1');
  if (!/^[a-z][\w+.-]*:\/\//i.test(text)) {
    throw new UsageError(`${what} "${shown}" has no scheme.`, `Write it as http://${shown} or https://${shown}.`);
  }
  if (!URL.canParse(text)) {
    throw new UsageError(
      `${what} "${shown}" is not a valid URL.`,
      'Check the host and the port. An IPv6 address goes in [brackets].',
    );
  }
  const url = parseUri(text);
  if (!/^https?:$/.test(url.protocol)) throw new UsageError(`${what} "${shown}" is neither http nor https.`);
  return url;
}

/** No message repeats what was given, since it may be a secret. */
export function parseHeaders(lines: string[]): HeaderList {
  const headers = new Map<string, [string, string]>();
  for (const [index, line] of lines.entries()) {
    const [, name, value] = /^([\w!#$%&'*+.^`|~-]+):[ \t]*([\t -~\x80-\xff]*?)[ \t]*$/.exec(line) ?? [];
    if (name === undefined || value === undefined) {
      throw new UsageError(
        `--header number ${index + 1} is not a valid header.`,
        "Write it on one line, as 'Name: value'.",
      );
    }
    if (/^(content-length|transfer-encoding|keep-alive|upgrade|expect)$/i.test(name)) {
      throw new UsageError(`--header cannot set ${name}, which belongs to the connection.`);
    }
    const earlier = /^cookie$/i.test(name) ? headers.get('cookie')?.[1] : undefined;
    headers.set(name.toLowerCase(), [name, earlier ? `${earlier}; ${value}` : value]);
  }
  return [...headers.values()];
}

export function parseLogin(text: string, flag: string): Login {
  const colon = text.indexOf(':');
  if (colon < 0 || /\p{Cc}/u.test(text))
    throw new UsageError(`${flag} needs a name and a password.`, 'Write it as NAME:PASSWORD.');
  return { name: text.slice(0, colon), password: text.slice(colon + 1) };
}

export function readPem(path: string, flag: string): PemFile {
  const pem = decodeText(readBytes(path, `${flag} file`, 4), path);
  if (!pem.includes('-----BEGIN ')) throw new UsageError(`The ${flag} file ${path} is not in PEM format.`);
  return { path, pem };
}

function readTls({ cacert, cert, key = cert, insecure }: Settings): Options['tls'] {
  if (key && !cert) throw new UsageError('--key needs --cert.');
  const tls = {
    insecure,
    ...(cacert && { ca: readPem(cacert, '--cacert') }),
    ...(cert && key && { cert: readPem(cert, '--cert'), key: readPem(key, '--key') }),
  };
  let blamed = `The --cacert file ${cacert}`;
  try {
    if (tls.ca) new X509Certificate(tls.ca.pem);
    blamed = 'The pair of --cert and --key';
    if (tls.cert) createSecureContext({ cert: tls.cert.pem, key: tls.key?.pem });
  } catch (error) {
    const { reason, message } = error as Error & { reason?: string };
    throw new UsageError(
      `${blamed} cannot be used: ${reason ?? message}.`,
      'We need a PEM certificate, and its PEM key with no passphrase.',
    );
  }
  return tls;
}

function parseMapping(text: string): [string, string] {
  const [from, to, ...more] = text.split('=');
  if (!from || !to || more.length > 0) {
    throw new UsageError(
      `--map-origin "${text}" is not FROM=TO.`,
      'For example: http://alto.internal:8080=http://127.0.0.1:8080',
    );
  }
  return [parseUrl(from, '--map-origin').origin, parseUrl(to, '--map-origin').origin];
}

function checkProxy(url: URL): void {
  try {
    proxyFor(url);
  } catch (error) {
    throw new UsageError(
      `The proxy variable ${(error as Error).message}.`,
      `Correct it, or add ${url.hostname} to no_proxy.`,
    );
  }
}

/** Where the server is, and how to get in. */
export function accessOptions(
  target: string,
  settings: Settings,
): Pick<Options, 'url' | 'headers' | 'login' | 'tls' | 'allowOrigins' | 'mapOrigins' | 'http2'> {
  const url = parseUrl(target, 'The URL');
  const mapOrigins = (settings.mapOrigin ?? []).map(parseMapping);
  checkProxy(new Origins({ url: url.href, allowOrigins: [], mapOrigins }).home);
  return {
    url: hrefOf(url),
    headers: parseHeaders(settings.header ?? []),
    login: settings.user === undefined ? loginIn(url) : parseLogin(settings.user, '--user'),
    tls: readTls(settings),
    allowOrigins: (settings.allowOrigin ?? []).map((origin) => parseUrl(origin, '--allow-origin').origin),
    mapOrigins,
    http2: settings.http2PriorKnowledge ? 'prior-knowledge' : settings.http2 ? 'preferred' : undefined,
  };
}
