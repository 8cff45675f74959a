import type { Evidence, JsonObject, Kind, Recorder, Reply, RequirementId, Resource } from '../../../harness/index.ts';
import {
  asObject,
  asStrings,
  Blocked,
  Denied,
  ExtensionPoint,
  excerpt,
  isObject,
  isSuccess,
  judgeMediaType,
  mediaTypesOf,
  member,
  misplaced,
  misshapen,
  peek,
  show,
  Untested,
} from '../../../harness/index.ts';
import { BODY_RULES, parseBody } from './body.ts';
import { MEDIA } from './media-types.ts';
import { messageIn } from './meta.ts';

export const CODES = ['E_SYNTAX', 'E_MISSING_FIELD', 'E_INVALID_FIELD_TYPE', 'E_INVALID_FIELD_VALUE'] as const;
export type Code = (typeof CODES)[number];

export interface AltoError {
  code: Code;
  field: unknown;
  value: unknown;
  evidence: Evidence;
}

/** An error whose code is none of the four. Its other members can still be judged. */
export class UnknownCode extends Blocked {
  constructor(
    resource: string,
    readonly details: Omit<AltoError, 'code'>,
  ) {
    super('rfc7285/8.5.2/code', resource);
  }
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

/** For a kind whose RFC has rules of its own on errors. */
export const errorDialects = new ExtensionPoint<{ kind: Kind; dialect: ErrorDialect }>();

export function dialectOf({ site, kind }: Resource): ErrorDialect {
  return errorDialects.in(site).find((each) => each.kind === kind)?.dialect ?? BASE_ERRORS;
}

export function rulesOf({ status, body, valueNeedsField, valueIsString }: ErrorDialect): RequirementId[] {
  return [
    ...[status, body, valueNeedsField, ...(valueIsString ? [valueIsString] : []), ...BODY_RULES],
    'rfc7285/8.4/meta',
    'rfc7285/8.5.1/media-type',
    'rfc7285/8.5.2/code',
    'rfc7285/8.5.2/syntax-error-text',
  ];
}

const LONGEST_ERROR = 2 ** 16;

export function carriesError(reply: Reply): boolean {
  if (reply.body.length > 0 && mediaTypesOf(reply).includes(MEDIA.error)) return true;
  const candidate = reply.body.length < LONGEST_ERROR && reply.body.includes('"code');
  const code = candidate ? member(membersOf(asObject(peek(reply.body))), 'code') : undefined;
  return typeof code === 'string' && /^E_/i.test(code);
}

/** The members of an error, from "meta" or from wherever they seem to be. */
function membersOf(message: JsonObject | undefined): JsonObject | undefined {
  const meta = asObject(member(message, 'meta') ?? misplaced(message, 'meta'));
  const places = [meta, member(meta, 'meta'), message].filter(isObject);
  return places.find((place) => Object.hasOwn(place, 'code')) ?? meta;
}

/** Gives the code if it is one of the four, also where it is out of place. */
function readCode(message: JsonObject, recorder: Recorder): Code | undefined {
  const rule = 'rfc7285/8.5.2/code';
  const meta = member(message, 'meta');
  const members = asObject(meta);
  const code = member(members, 'code');
  const known = (value: unknown): Code | undefined => CODES.find((each) => each === value);
  if (meta === undefined) recorder.contradict('rfc7285/8.4/meta', rule);
  else recorder.that('rfc7285/8.4/meta', isObject(meta), misshapen(['meta'], meta, 'an object'));
  if (meta !== undefined && !members) throw new Blocked('rfc7285/8.4/meta', recorder.resource);
  const flaw = misshapen(['meta', 'code'], code, `one of ${CODES.join(', ')}`, members);
  const text = typeof code === 'string' ? `${show(code)} is not an ALTO error code` : flaw.message;
  recorder.that(rule, known(code) !== undefined, { ...flaw, message: text });
  return known(asStrings(code ?? misplaced(membersOf(message), 'code'))[0]);
}

function judgeDetails(members: unknown, recorder: Recorder, dialect: ErrorDialect): { field: unknown; value: unknown } {
  const [field, value, text] = ['field', 'value', 'syntax-error'].map((name) => member(members, name));
  if (text !== undefined) {
    const flaw = misshapen(['meta', 'syntax-error'], text, 'a string');
    recorder.that('rfc7285/8.5.2/syntax-error-text', typeof text === 'string', flaw);
  }
  if (value !== undefined) {
    const message = 'the error has a "value" and no "field"';
    recorder.that(dialect.valueNeedsField, field !== undefined, {
      message,
      expected: 'a "field"',
      path: '/meta/field',
    });
    if (dialect.valueIsString) {
      recorder.that(dialect.valueIsString, typeof value === 'string', misshapen(['meta', 'value'], value, 'a string'));
    }
  }
  return { field, value };
}

/**
 * Judges the response to a request that deserves an error, which `what` describes. Gives the error, or undefined if
 * the request was served. Where the response tells nothing about the code, the check that sent it is blocked.
 */
export function readRefusal(
  reply: Reply,
  what: string,
  recorder: Recorder,
  dialect = BASE_ERRORS,
): AltoError | undefined {
  const { status, evidence } = reply;
  const hasError = carriesError(reply);
  if (isSuccess(reply) && !hasError) return undefined;
  if (status === 413 || (status === 403 && !hasError)) throw new Denied(recorder.resource, status);
  if (!hasError && dialect.excused?.includes(status)) {
    throw new Untested(`${recorder.resource} turns a request away at the level of HTTP (${status}).`);
  }
  const suits = dialect.suits(status);
  const message = `${what} got status ${status}${isSuccess(reply) ? ' with an error inside' : ''}`;
  const kind = `${Math.floor(status / 100)}xx`;
  recorder.that(dialect.status, suits, { message, expected: dialect.expectedStatus, actual: String(status) }, kind);
  if (!hasError && !suits) throw new Blocked(dialect.status, recorder.resource);
  if (!hasError) {
    const flaw = { message: `${what} was refused with no ALTO error`, expected: `a body of the type ${MEDIA.error}` };
    throw recorder.fatal(dialect.body, { ...flaw, actual: excerpt(reply.body) }, 'body');
  }
  // The right label on something that is no ALTO error shows nothing about the labels of errors.
  const isError = member(membersOf(asObject(peek(reply.body))), 'code') !== undefined;
  if (isError) recorder.pass(dialect.body);
  if (isError || mediaTypesOf(reply).length > 1)
    judgeMediaType(reply, MEDIA.error, recorder, 'rfc7285/8.5.1/media-type');
  const json = messageIn(parseBody(reply.body, recorder).json, recorder);
  const details = { ...judgeDetails(membersOf(json), recorder, dialect), evidence };
  const code = readCode(json, recorder);
  if (!code) throw new UnknownCode(recorder.resource, details);
  return { ...details, code };
}
