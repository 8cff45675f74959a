import type { Audit } from '../verdicts/expect.ts';
import { Untested } from '../verdicts/outcomes.ts';
import { exchangeOf, type Request } from './messages.ts';
import { explainTls, troubleOf } from './trouble.ts';

/** No HTTP response could be had, for a reason that lies before HTTP. */
export class Unreachable extends Untested {
  readonly code: string;
  /** The option that would help. */
  readonly hint?: string;

  constructor(message: string, code: string, hint?: string) {
    super(message);
    this.code = code;
    this.hint = hint;
  }
}

/** The request is worth sending again. */
export class Dropped extends Error {}

export interface Attempt {
  /** As it was sent, after --map-origin. */
  request: Request;
  advertised: URL;
  /** The origin of the root IRD, once that has answered. Until then nothing is the fault of an ALTO server. */
  proven?: string;
}

/** What a failed exchange means for the run, as the error to throw. */
export function failureOf(error: unknown, { request, advertised, proven }: Attempt, audit: Audit): unknown {
  const { message, code = '' } = error as Error & { code?: string };
  const evidence = { exchange: exchangeOf(request) };
  const { origin } = request.url;
  switch (troubleOf(error)) {
    case 'dropped':
      return new Dropped();
    case 'malformed':
      if (!proven) return new Unreachable(`${origin} does not answer in HTTP: ${message}.`, 'NOT_HTTP');
      return audit.fatal('rfc7285/8.3/http', { message: `the response is not valid HTTP: ${message}`, evidence });
    case 'not-tls':
      if (!proven || advertised.origin !== origin) return new Unreachable(`${origin} does not speak TLS.`, 'NOT_TLS');
      return audit.fatal('rfc7285/8.3.5/tls', { message: `${origin} is advertised, and does not speak TLS`, evidence });
    case 'tls': {
      const { cause, hint } = explainTls(code);
      return new Unreachable(`TLS with ${origin} failed: ${cause} (${code}).${proven ? ` ${hint}` : ''}`, 'TLS', hint);
    }
    case 'proxy':
      return new Unreachable(`The proxy does not take us to ${origin}: ${message}.`, 'PROXY');
    case 'unreachable':
      // An overloaded server can also refuse connections, so once it has answered we treat that as a drop.
      return origin === proven ? new Dropped() : new Unreachable(`Could not connect to ${origin}: ${code}.`, code);
    default:
      return error;
  }
}
