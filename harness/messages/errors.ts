import type { RequirementId } from '../../requirements/catalogue.ts';
import { isSuccess, mediaTypesOf, type Reply } from '../http/messages.ts';
import { member, show } from '../json/values.ts';
import type { Audit } from '../verdicts/expect.ts';
import type { Evidence } from '../verdicts/ledger.ts';
import { Blocked, Untested } from '../verdicts/outcomes.ts';
import { BODY_RULES, excerpt, judgeMediaType, parseBody, peek } from './body.ts';
import { MEDIA } from './media-types.ts';
import { misshapen } from './shapes.ts';

export const CODES = ['E_SYNTAX', 'E_MISSING_FIELD', 'E_INVALID_FIELD_TYPE', 'E_INVALID_FIELD_VALUE'] as const;
export type Code = (typeof CODES)[number];

export interface AltoError {
  code: Code;
  field: unknown;
  value: unknown;
  evidence: Evidence;
}

/** Where RFC 7285 and RFC 8895 differ about errors. */
export interface ErrorDialect {
  status: RequirementId;
  expectedStatus: string;
  suits: (status: number) => boolean;
  /** Statuses with which HTTP itself turns a request away, before ALTO has seen it. */
  excused?: number[];
  body: RequirementId;
  valueNeedsField: RequirementId;
  /** Absent where "value" can be an array. */
  valueIsString?: RequirementId;
}

export const BASE_ERRORS: ErrorDialect = {
  status: 'rfc7285/8.5/status',
  expectedStatus: 'a 4xx status',
  suits: (status) => status >= 400 && status < 500,
  body: 'rfc7285/8.5/error-body',
  valueNeedsField: 'rfc7285/8.5.2/value-needs-field',
  valueIsString: 'rfc7285/8.5.2/value-is-string',
};

export function rulesOf({ status, body, valueNeedsField, valueIsString }: ErrorDialect): RequirementId[] {
  return [
    ...[status, body, valueNeedsField, ...(valueIsString ? [valueIsString] : []), ...BODY_RULES],
    'rfc7285/8.5.1/media-type',
    'rfc7285/8.5.2/code',
    'rfc7285/8.5.2/syntax-error-text',
  ];
}

const LONGEST_ERROR = 2 ** 16;

export function carriesError(reply: Reply): boolean {
  if (reply.body.length > 0 && mediaTypesOf(reply).includes(MEDIA.error)) return true;
  const candidate = reply.body.length < LONGEST_ERROR && reply.body.includes('"code"');
  const code = candidate ? member(peek(reply.body), 'meta', 'code') : undefined;
  return typeof code === 'string' && /^E_/i.test(code);
}

function readCode(json: unknown, audit: Audit): Code {
  const code = member(json, 'meta', 'code');
  if (CODES.includes(code as Code)) {
    audit.pass('rfc7285/8.5.2/code');
    return code as Code;
  }
  const flaw = misshapen(['meta', 'code'], code, `one of ${CODES.join(', ')}`);
  const message = typeof code === 'string' ? `${show(code)} is not an ALTO error code` : flaw.message;
  throw audit.fatal('rfc7285/8.5.2/code', { ...flaw, message });
}

function judgeDetails(json: unknown, audit: Audit, dialect: ErrorDialect): { field: unknown; value: unknown } {
  const [field, value, text] = ['field', 'value', 'syntax-error'].map((name) => member(json, 'meta', name));
  if (text !== undefined) {
    const flaw = misshapen(['meta', 'syntax-error'], text, 'a string');
    audit.that('rfc7285/8.5.2/syntax-error-text', typeof text === 'string', flaw);
  }
  if (value !== undefined) {
    const message = 'the error has a "value" and no "field"';
    audit.that(dialect.valueNeedsField, field !== undefined, { message, expected: 'a "field"', path: '/meta/field' });
    if (dialect.valueIsString) {
      audit.that(dialect.valueIsString, typeof value === 'string', misshapen(['meta', 'value'], value, 'a string'));
    }
  }
  return { field, value };
}

/**
 * Judges the response to a request that deserves an error, which `what` describes. Gives the error, or undefined if
 * the request was served. Where the response tells nothing about the code, the check that sent it is blocked.
 */
export function readRefusal(reply: Reply, what: string, audit: Audit, dialect = BASE_ERRORS): AltoError | undefined {
  const { status, evidence } = reply;
  const hasError = carriesError(reply);
  if (isSuccess(reply) && !hasError) return undefined;
  if (!hasError && dialect.excused?.includes(status))
    throw new Untested(`${audit.resource} turns a request away at the level of HTTP (${status}).`);
  const suits = dialect.suits(status);
  const message = `${what} got status ${status}${isSuccess(reply) ? ' with an error inside' : ''}`;
  const kind = `${Math.floor(status / 100)}xx`;
  audit.that(dialect.status, suits, { message, expected: dialect.expectedStatus, actual: String(status) }, kind);
  if (!hasError && !suits) throw new Blocked(dialect.status, audit.resource);
  if (!hasError) {
    const flaw = { message: `${what} was refused with no ALTO error`, expected: `a body of the type ${MEDIA.error}` };
    throw audit.fatal(dialect.body, { ...flaw, actual: excerpt(reply.body) }, 'body');
  }
  audit.pass(dialect.body);
  judgeMediaType(reply, MEDIA.error, audit, 'rfc7285/8.5.1/media-type');
  const { json } = parseBody(reply.body, audit);
  return { ...judgeDetails(json, audit, dialect), code: readCode(json, audit), evidence };
}
