// Responses that hold no answer: errors, redirects, and the other words of HTTP.
import type { Reply } from '../../../harness/index.ts';
import { HttpJudge, isSuccess, Refused, refusalOf, unlessUntested } from '../../../harness/index.ts';
import type { SavedExchange, SavedMessage, SavedSession } from '../../../harness/saved/index.ts';
import { NOWHERE } from '../../../harness/saved/index.ts';
import { expectCode, judgeDetails } from '../checks/errors/details.ts';
import { parseBody } from '../messages/body.ts';
import { BASE_ERRORS, carriesError, type ErrorDialect, errorDialects, readRefusal } from '../messages/errors.ts';
import { MEDIA } from '../messages/media-types.ts';
import { namedMistakes, type PlainMistake, soleMistakes } from './mistakes.ts';

/** These can speak of the path, the load or the operator's policy, and not of the request. */
const NOT_ABOUT_THE_REQUEST = [401, 403, 407, 408, 413, 429, 502, 503, 504];
/** With these, HTTP turns a request away before ALTO has seen it. */
const BEFORE_ALTO = [404, 405, 406, 410, 415, 425];

const replyOf = (message: SavedMessage, body?: Buffer): Reply =>
  message.asReply(message.mediaType === MEDIA.error ? 400 : 200, body);

/** A stream has rules of its own for its errors. */
function mistakeWithCode(exchange: SavedExchange): PlainMistake | undefined {
  const mistake = soleMistakes.get(exchange);
  return !exchange.kind?.streamRule || mistake === namedMistakes.get(exchange) ? mistake : undefined;
}

export function isRefusal(response: SavedMessage): boolean {
  const reply = replyOf(response);
  return !isSuccess(reply) || carriesError(reply);
}

function judgeHttp({ request, response }: SavedExchange, session: SavedSession): void {
  const message = response as SavedMessage;
  const head = replyOf(message);
  const recorder = session.recorderFor(message);
  const judge = new HttpJudge(session.protocol.http);
  session.count(message);
  if (head.status === 503) judge.judgeOverload(head, recorder);
  if (head.status === 401) judge.judgeChallenge(head, head, recorder);
  if ([301, 302, 303, 307, 308].includes(head.status))
    judge.judgeRedirect(head, request?.saved.url ?? NOWHERE, recorder);
}

/** An exact status is due only for a request that we know to be bad. */
function dialectFor({ faulty }: SavedExchange, status: number, own: ErrorDialect): ErrorDialect {
  if (NOT_ABOUT_THE_REQUEST.includes(status)) return { ...own, suits: () => true };
  const { status: rule, expectedStatus, suits, body } = BASE_ERRORS;
  return faulty && !BEFORE_ALTO.includes(status) ? own : { ...own, status: rule, expectedStatus, suits, body };
}

async function judgeError(exchange: SavedExchange, session: SavedSession, own: ErrorDialect): Promise<void> {
  const message = exchange.response as SavedMessage;
  const mistake = soleMistakes.get(exchange);
  const what = mistake ? `a request with ${mistake.what}` : 'a request';
  const { status } = replyOf(message);
  const dialect = dialectFor(exchange, status, own);
  const recorder = session.recorderFor(message);
  if (!carriesError(replyOf(message))) {
    await unlessUntested(() => readRefusal(replyOf(message), what, recorder, dialect));
    return;
  }
  const error = await session.read(
    message,
    (body) => readRefusal(replyOf(message, body), what, recorder, dialect),
    parseBody,
  );
  if (!error || !mistake || dialect !== own || !mistakeWithCode(exchange)) return;
  // With no entry, the request may also ask for something that the resource does not have.
  if (!exchange.resource && error.code === 'E_INVALID_FIELD_VALUE') return;
  const expect = recorder.rule(mistake.rule);
  if (expectCode({ error, status, evidence: message.evidence }, mistake.codes, what, expect) && mistake.path.length > 0)
    judgeDetails(error, mistake, expect);
}

/** Judges a response that is no success, or has an error inside. */
export async function judgeRefusal(
  exchange: SavedExchange,
  session: SavedSession,
  dialect: ErrorDialect,
): Promise<void> {
  const { resource, request, faulty, kind } = exchange;
  const message = exchange.response as SavedMessage;
  const reply = replyOf(message);
  const hasError = carriesError(reply);
  if (!kind && !hasError && message.saved.origin === 'recording') return;
  await unlessUntested(() => judgeHttp(exchange, session));
  const isAboutRequest = reply.status >= 400 && !NOT_ABOUT_THE_REQUEST.includes(reply.status);
  const isBadInput =
    faulty && (soleMistakes.has(exchange) || reply.status === 500) && !BEFORE_ALTO.includes(reply.status);
  const isPlainGet = resource && !resource.accepts && !faulty && request?.saved.method === 'GET';
  if (hasError || (isAboutRequest && !isPlainGet && (isBadInput || reply.status === 400)))
    await judgeError(exchange, session, dialect);
  if (!isPlainGet || !isAboutRequest || [406, 415].includes(reply.status) || resource.kind.unknown) return;
  const refusal = refusalOf(reply, resource.id);
  if (refusal instanceof Refused) session.recorderFor(message).fail(session.protocol.rules.servesGet, refusal.flaw);
}

/** An error page that breaks no rule must not look like a sound answer. After a challenge, the answer may yet come. */
function passOverErrorPage({ kind, response }: SavedExchange, session: SavedSession): void {
  const message = response as SavedMessage;
  const { origin, status = 200 } = message.saved;
  const isForeign = kind ? [502, 504].includes(status) : status >= 400;
  if (origin !== 'file' || !isForeign || carriesError(replyOf(message)) || session.findings.byMessage.has(message))
    return;
  session.passOver(message, `The status is ${status}, and no ALTO message came with it.`, ![401, 407].includes(status));
}

export async function judgeResponse(exchange: SavedExchange, session: SavedSession): Promise<boolean> {
  const message = exchange.response as SavedMessage;
  if (isRefusal(message)) {
    const own = errorDialects.in(exchange.site).find(({ kind }) => kind === exchange.kind)?.dialect;
    await judgeRefusal(exchange, session, own ?? BASE_ERRORS);
    passOverErrorPage(exchange, session);
    return true;
  }
  const mistake = mistakeWithCode(exchange);
  if (mistake && !mistake.skippable) {
    const expect = session.recorderFor(message).rule(mistake.rule);
    expectCode(replyOf(message), mistake.codes, `a request with ${mistake.what}`, expect);
  }
  return false;
}
