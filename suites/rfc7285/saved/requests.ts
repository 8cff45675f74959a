// The rules that bind clients, on a request as a whole.

import { headerValues, isObject, misshapen, show } from '../../../harness/index.ts';
import type { SavedExchange, SavedMessage, SavedSession } from '../../../harness/saved/index.ts';
import { parseBody } from '../messages/body.ts';
import { CODES } from '../messages/errors.ts';
import { POSTS_INPUT, plainMistakes } from './inputs.ts';
import { namedMistakes, type PlainMistake, soleMistakes } from './mistakes.ts';

const SYNTAX = 'rfc7285/8.5.2/syntax';

async function judgeHead({ request, resource, kind }: SavedExchange, session: SavedSession): Promise<boolean> {
  const message = request as SavedMessage;
  const { method, headers } = message.saved;
  const recorder = session.recorderFor(message);
  const accepts = resource ? resource.accepts : kind?.accepts;
  const expected = accepts ? 'POST' : 'GET';
  if (!headers) return true;
  if (resource && !resource.misfit && method !== expected) {
    const flaw = { message: `${show(resource.id)} is asked by ${method}`, expected, actual: method };
    recorder.fail('rfc7285/8.3.2/client-keeps-method', flaw);
    return false;
  }
  if (method !== 'POST' || !accepts) return false;
  const actual = headerValues(headers, 'content-type').join(' and ') || 'no Content-Type';
  const flaw = { message: `the request has ${actual}`, expected: accepts, actual };
  await session.findings.under({ inHead: true }, () => recorder.that(POSTS_INPUT, message.mediaType === accepts, flaw));
  return true;
}

function mistakeInBody({ documents: [document], json, isEmpty }: SavedMessage): PlainMistake | undefined {
  if (isEmpty) return { rule: SYNTAX, what: 'an empty body', codes: CODES, path: [] };
  if (document?.slips.length) return { rule: SYNTAX, what: 'text that is not JSON', codes: ['E_SYNTAX'], path: [] };
  return json === undefined || isObject(json) ? undefined : { rule: SYNTAX, what: 'no object', codes: CODES, path: [] };
}

export async function judgeRequest(exchange: SavedExchange, session: SavedSession): Promise<void> {
  const { kind, resource, input, site, redirectedFrom } = exchange;
  const request = exchange.request as SavedMessage;
  const { findings } = session;
  const { method = 'POST', origin } = request.saved;
  if (!kind || kind.unknown || !['GET', 'POST'].includes(method) || (redirectedFrom && method === 'GET')) return;
  const atStart = findings.count;
  session.count(request);
  const hasInput = await judgeHead(exchange, session);
  const afterHead = findings.count;
  exchange.faulty = afterHead > atStart;
  if (!hasInput) return;
  if (request.saved.unsaved)
    return session.note(request, 'The body of this request was not saved. Its head is judged.');
  await session.read(request, (body, recorder) => {
    const { json } = parseBody(body, recorder);
    recorder.that(POSTS_INPUT, isObject(json), misshapen([], json, 'an object'));
  });
  const afterBody = findings.count;
  const saved = input && { input, kind, resource, exchange, recorder: session.recorderFor(request) };
  const isValid = saved ? await session.judgeInput(saved) : false;
  // The answer to an example is that to the request which its author meant.
  exchange.faulty = !isValid || (origin !== 'example' && afterBody > atStart);
  if (origin === 'example' || afterHead > atStart || !request.isWhole) return;
  const inInput =
    saved && findings.count === atStart + 1
      ? (namedMistakes.get(exchange) ?? plainMistakes(saved, site)[0])
      : undefined;
  const mistake = mistakeInBody(request) ?? inInput;
  if (mistake) soleMistakes.set(exchange, mistake);
}
