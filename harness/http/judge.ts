import { shorten, show } from '../json/values.ts';
import type { Evidence } from '../verdicts/flaws.ts';
import type { Blocked } from '../verdicts/outcomes.ts';
import type { Recorder } from '../verdicts/recorder.ts';
import type { RequirementId } from '../verdicts/requirement.ts';
import { challengesIn } from './digest.ts';
import { exchangeOf, type Head, headerValues, mediaTypesOf, type Request } from './messages.ts';
import type { Trouble } from './trouble.ts';
import { parseUri } from './uri.ts';

/** What the HTTP client has to know of the protocol above it. */
export interface HttpProfile {
  /** The requirements under which it records valid HTTP, TLS, Digest, a usable 503 or 307, and a usable 303. */
  rules: Record<'http' | 'tls' | 'digest' | 'overload' | 'seeOther', RequirementId>;
  /** The media type of the server's own errors. */
  errorType: string;
}

const HTTP_DATE =
  /^[A-Z][a-z]{2,8},? (\d\d[ -][A-Z][a-z]{2}[ -]\d{2,4} [\d:]{8} GMT|[A-Z][a-z]{2} [ \d]\d [\d:]{8} \d{4})$/;

/** No resource ID has a space, so this cannot clash with one. */
const CONNECTION = 'HTTP connection';

/** Judges what any response can get wrong, whatever its body. */
export class HttpJudge {
  private readonly rules: HttpProfile['rules'];

  constructor({ rules }: HttpProfile) {
    this.rules = rules;
  }

  /** What a whole response shows by having come. */
  passExchange(url: URL, { status, digested }: Head & { digested: boolean }, recorder: Recorder): void {
    recorder.pass(this.rules.http);
    if (url.protocol === 'https:') recorder.pass(this.rules.tls);
    if (digested && status !== 401) recorder.pass(this.rules.digest);
  }

  failMalformed({ message }: Trouble, evidence: Evidence, recorder: Recorder): Blocked {
    return recorder.fatal(this.rules.http, { message: `the response is not valid HTTP: ${message}`, evidence });
  }

  failReuse(cause: string, harm: string, evidence: Evidence, recorder: Recorder): void {
    recorder.about(CONNECTION).fail(this.rules.http, {
      message: `after ${cause}, the next request on the same connection gets ${harm}, although a new connection serves it`,
      expected: 'that the server reads each request to its end, or closes the connection',
      actual: harm,
      evidence,
    });
  }

  failWithoutTls(request: Request, recorder: Recorder): Blocked {
    return recorder.fatal(this.rules.tls, {
      message: `${request.url.origin} is advertised, and does not speak TLS`,
      evidence: { exchange: exchangeOf(request) },
    });
  }

  /** The wait that a 503 or 429 asks for, in milliseconds. */
  judgeOverload(head: Head, recorder: Recorder): number | undefined {
    const [text] = headerValues(head.headers, 'retry-after').map((value) => value.trim());
    let wait = Number.NaN;
    if (text !== undefined && /^\d+$/.test(text)) wait = Number(text) * 1000;
    else if (text !== undefined && HTTP_DATE.test(text)) {
      // The server's own clock, if it gave one, keeps a skew between the two machines out of the wait.
      const now = Date.parse(headerValues(head.headers, 'date')[0] ?? '') || Date.now();
      wait = Math.max(0, Date.parse(text.endsWith('GMT') ? text : `${text} GMT`) - now);
    }
    if (head.status === 503) {
      recorder.that(this.rules.overload, text === undefined || !Number.isNaN(wait), {
        message: `a 503 has the Retry-After ${show(text)}, which a client cannot use`,
        expected: 'a number of seconds, an HTTP date, or no Retry-After',
        actual: show(text),
      });
    }
    return Number.isNaN(wait) ? undefined : wait;
  }

  /** Where a redirect leads. */
  judgeRedirect(head: Head, from: URL, recorder: Recorder): URL {
    const [location] = headerValues(head.headers, 'location');
    const byStatus: Record<number, RequirementId> = { 303: this.rules.seeOther, 307: this.rules.overload };
    const rule = byStatus[head.status] ?? this.rules.http;
    if (location === undefined || !URL.canParse(location, from.href)) {
      throw recorder.fatal(rule, {
        message: `a ${head.status} does not say where to go`,
        expected: 'a Location header with a URI',
        actual: show(location),
      });
    }
    recorder.pass(rule);
    return parseUri(location, from);
  }

  judgeChallenge(head: Head, final: Head, recorder: Recorder): void {
    const challenges = headerValues(head.headers, 'www-authenticate').join(', ');
    if (challengesIn(head).some(({ scheme }) => scheme === 'digest')) {
      if (head.status === final.status)
        recorder.untested(this.rules.digest, 'The server offers Digest, and we could not log in with it: see --user.');
      return;
    }
    recorder.fail(this.rules.digest, {
      message: 'the server asks for credentials, and does not offer Digest',
      expected: 'a WWW-Authenticate header with a Digest challenge',
      actual: show(challenges || undefined),
    });
  }
}

export function judgeMediaType(head: Head, expected: string, recorder: Recorder, rule: RequirementId): boolean {
  const types = mediaTypesOf(head);
  return recorder.that(rule, types.length === 1 && types[0] === expected, () => {
    const actual = shorten(headerValues(head.headers, 'content-type').join(' and '), 200) || 'no Content-Type';
    const message = types.length > 1 ? `${types.length} Content-Type headers came` : `the answer came with ${actual}`;
    return { message, expected, actual };
  });
}
