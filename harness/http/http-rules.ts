import type { RequirementId } from '../../requirements/catalogue.ts';
import { show } from '../json/values.ts';
import type { Audit } from '../verdicts/expect.ts';
import type { Evidence } from '../verdicts/ledger.ts';
import type { Blocked } from '../verdicts/outcomes.ts';
import { challengesIn } from './digest.ts';
import { exchangeOf, type Head, headerValues, type Request } from './messages.ts';
import type { Trouble } from './trouble.ts';
import { parseUri } from './uri.ts';

/** The rules that any response can break, whatever its body. */
export const HTTP_RULES: RequirementId[] = [
  'rfc7285/8.3/http',
  'rfc7285/8.3.5/tls',
  'rfc7285/8.3.5/digest',
  'rfc7285/8.5.3/overload',
];

const HTTP_DATE =
  /^[A-Z][a-z]{2,8},? (\d\d[ -][A-Z][a-z]{2}[ -]\d{2,4} [\d:]{8} GMT|[A-Z][a-z]{2} [ \d]\d [\d:]{8} \d{4})$/;

/** No resource ID has a space, so this cannot clash with one. */
const CONNECTION = 'HTTP connection';

/** What a whole response shows by having come. */
export function passExchange(url: URL, { status, digested }: Head & { digested: boolean }, audit: Audit): void {
  audit.pass('rfc7285/8.3/http');
  if (url.protocol === 'https:') audit.pass('rfc7285/8.3.5/tls');
  if (digested && status !== 401) audit.pass('rfc7285/8.3.5/digest');
}

export function failMalformed({ message }: Trouble, evidence: Evidence, audit: Audit): Blocked {
  return audit.fatal('rfc7285/8.3/http', { message: `the response is not valid HTTP: ${message}`, evidence });
}

export function failReuse(cause: string, harm: string, evidence: Evidence, audit: Audit): void {
  audit.about(CONNECTION).fail('rfc7285/8.3/http', {
    message: `after ${cause}, the next request on the same connection gets ${harm}, although a new connection serves it`,
    expected: 'that the server reads each request to its end, or closes the connection',
    actual: harm,
    evidence,
  });
}

export function failWithoutTls(request: Request, audit: Audit): Blocked {
  return audit.fatal('rfc7285/8.3.5/tls', {
    message: `${request.url.origin} is advertised, and does not speak TLS`,
    evidence: { exchange: exchangeOf(request) },
  });
}

/** The wait that a 503 or 429 asks for, in milliseconds. */
export function judgeOverload(head: Head, audit: Audit): number | undefined {
  const [text] = headerValues(head.headers, 'retry-after').map((value) => value.trim());
  let wait = Number.NaN;
  if (text !== undefined && /^\d+$/.test(text)) wait = Number(text) * 1000;
  else if (text !== undefined && HTTP_DATE.test(text)) {
    // The server's own clock, if it gave one, keeps a skew between the two machines out of the wait.
    const now = Date.parse(headerValues(head.headers, 'date')[0] ?? '') || Date.now();
    wait = Math.max(0, Date.parse(text.endsWith('GMT') ? text : `${text} GMT`) - now);
  }
  if (head.status === 503) {
    audit.that('rfc7285/8.5.3/overload', text === undefined || !Number.isNaN(wait), {
      message: `a 503 has the Retry-After ${show(text)}, which a client cannot use`,
      expected: 'a number of seconds, an HTTP date, or no Retry-After',
      actual: show(text),
    });
  }
  return Number.isNaN(wait) ? undefined : wait;
}

/** Where a redirect leads. */
export function judgeRedirect(head: Head, from: URL, audit: Audit): URL {
  const [location] = headerValues(head.headers, 'location');
  const rules: Record<number, RequirementId> = { 303: 'rfc7285/8.3.3/see-other', 307: 'rfc7285/8.5.3/overload' };
  const rule = rules[head.status] ?? 'rfc7285/8.3/http';
  if (location === undefined || !URL.canParse(location, from.href)) {
    throw audit.fatal(rule, {
      message: `a ${head.status} does not say where to go`,
      expected: 'a Location header with a URI',
      actual: show(location),
    });
  }
  audit.pass(rule);
  return parseUri(location, from);
}

export function judgeChallenge(head: Head, final: Head, audit: Audit): void {
  const challenges = headerValues(head.headers, 'www-authenticate').join(', ');
  if (challengesIn(head).some(({ scheme }) => scheme === 'digest')) {
    if (head.status === final.status)
      audit.untested('rfc7285/8.3.5/digest', 'The server offers Digest, and we could not log in with it: see --user.');
    return;
  }
  audit.fail('rfc7285/8.3.5/digest', {
    message: 'the server asks for credentials, and does not offer Digest',
    expected: 'a WWW-Authenticate header with a Digest challenge',
    actual: show(challenges || undefined),
  });
}
