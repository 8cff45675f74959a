import { isUtf8 } from 'node:buffer';
import type { Client } from '../http/client.ts';
import { Unreachable } from '../http/failures.ts';
import { headerValues, isSuccess, mediaTypesOf, type Reply } from '../http/messages.ts';
import { describeProxy, proxyFor } from '../http/proxies.ts';
import { isTrouble } from '../http/trouble.ts';
import { parseUri } from '../http/uri.ts';
import { excerpt, MAX_DEPTH, peek } from '../json/peek.ts';
import { outline } from '../json/repeated-keys.ts';
import { isObject, member, shorten, typeName } from '../json/values.ts';
import { entriesIn } from '../resources/entries.ts';
import type { Protocol } from '../resources/protocol.ts';
import type { Clock } from '../runtime/clock.ts';
import type { Options } from '../runtime/options.ts';
import { Aborted, Refused, Untested } from '../verdicts/outcomes.ts';
import type { Recorder } from '../verdicts/recorder.ts';

/** No resource ID has a space, so this cannot clash with one. */
export const ROOT = 'root IRD';

const GIVE_THE_IRD = 'Give the URL of the Information Resource Directory, which often ends in /directory.';

const NO_BACKEND = 'That is the word of a proxy. Is the server behind it running? --wait SECONDS waits for it.';

/** By error code or status. */
const HINTS: Record<string, string> = {
  403: 'Give credentials with --user, --header or --cert.',
  502: NO_BACKEND,
  504: NO_BACKEND,
  ECONNREFUSED: 'Is the server running, and on this port? --wait SECONDS waits for one that is still starting.',
  ENOTFOUND: 'Check the spelling of the host name.',
  EAI_AGAIN: 'Check the spelling of the host name, and that DNS works here.',
  UNAUTHORIZED: 'Give credentials that it accepts with --user NAME:PASSWORD or --header.',
  PROXY: 'Check the variables http_proxy, https_proxy and no_proxy.',
  VERSION: 'Leave out --http2-prior-knowledge, so that we find the version. If the server uses TLS, write https://.',
  NOT_TLS: 'Try http:// in place of https://.',
  MALFORMED: 'Look at the headers that frame or encode the body, with curl --include --raw.',
  NOT_HTTP: 'Check the port. If the server uses TLS, write https://.',
  DROPPED: 'If the server uses TLS, write https://. If it wants a client certificate, give --cert and --key.',
};

function whatItIs(reply: Reply, json: unknown, { kinds, directory }: Protocol): { what: string; hint: string } {
  const [type = ''] = mediaTypesOf(reply);
  const kind = kinds.find((each) => each !== directory && !each.accepts && member(json, each.dataMember) !== undefined);
  if (kind) return { what: `a ${kind.dataMember.replaceAll('-', ' ')}`, hint: GIVE_THE_IRD };
  if (type.includes('html') || /^\s*</.test(reply.body.toString('utf8', 0, 100))) {
    return { what: 'a web page', hint: GIVE_THE_IRD };
  }
  if (typeof json === 'string' && isObject(peek(Buffer.from(json)))) {
    return { what: 'a JSON string that holds a document', hint: 'The server encodes its JSON twice.' };
  }
  const hint = type === directory.mediaType ? 'An IRD is a JSON object with a "resources" object.' : GIVE_THE_IRD;
  if (outline(reply.body).depth > MAX_DEPTH) return { what: `JSON nested deeper than our limit of ${MAX_DEPTH}`, hint };
  if (json === undefined) return { what: 'text that is not JSON', hint };
  return { what: isObject(json) ? 'JSON with no "resources" object' : typeName(json), hint };
}

/** Returns when the server gives any answer that is not one of a server still starting, or when `waitMs` is over. */
export async function awaitStart(protocol: Protocol, { waitMs }: Options, client: Client, clock: Clock): Promise<void> {
  const until = performance.now() + waitMs;
  const transport = client.newTransport();
  while (performance.now() < until) {
    const deadline = new AbortController();
    const cancel = clock.after(Math.min(clock.timeoutMs, until - performance.now()), () => deadline.abort());
    try {
      const { status } = await transport.send(
        client.requestFor({ url: client.origins.home, mediaType: protocol.directory.mediaType }),
        deadline.signal,
      );
      if (status < 500 && status !== 404) break;
    } catch (error) {
      if (isTrouble(error, 'tls', 'not-tls')) break;
    } finally {
      cancel();
    }
    await clock.pause(Math.min(200, until - performance.now()));
  }
  await transport.close();
}

/** The response that holds the root IRD. Without one there is nothing to judge. */
export async function fetchRoot(
  protocol: Protocol,
  { url, direct }: Options,
  client: Client,
  recorder: Recorder,
): Promise<Reply> {
  const request = client.requestFor({ url: parseUri(url), mediaType: protocol.directory.mediaType });
  const proxy = direct ? undefined : proxyFor(client.origins.home);
  const proxied = proxy ? ` A proxy is set: we go through ${describeProxy(proxy)}. ${HINTS.PROXY}` : '';
  let reply: Reply;
  try {
    reply = await client.send(request, recorder);
  } catch (error) {
    if (!(error instanceof Untested || error instanceof Refused)) throw error;
    const hint = error instanceof Unreachable ? (error.hint ?? HINTS[error.code]) : undefined;
    throw new Aborted(
      error.message.replace(/^root IRD/, url),
      hint === HINTS.PROXY
        ? proxied.trim() || `${hint}`
        : (hint ?? 'Check the URL, and that the server is up.') + proxied,
    );
  }
  if (!isSuccess(reply)) {
    const hint = (HINTS[reply.status] ?? GIVE_THE_IRD) + proxied;
    throw new Aborted(`${url} answered ${reply.status} with ${excerpt(reply.body)}.`, hint);
  }
  const json = peek(reply.body);
  if (!entriesIn(json)) {
    const { what, hint } = whatItIs(reply, json, protocol);
    const [type = 'no Content-Type'] = headerValues(reply.headers, 'content-type');
    throw new Aborted(`${url} holds ${what}, not an IRD (${shorten(type, 80)}: ${excerpt(reply.body)}).`, hint);
  }
  if (!isUtf8(reply.body))
    throw new Aborted(`The IRD at ${url} is not valid UTF-8.`, 'ALTO messages are JSON in UTF-8.');
  client.rootServed(request, recorder);
  return reply;
}
