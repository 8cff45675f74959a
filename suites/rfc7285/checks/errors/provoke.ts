import type { Context, JsonObject, Reply, Resource, Session } from '../../../../harness/index.ts';
import { Blocked, excerpt, headerValues, Observations, peek, Recorder, Untested } from '../../../../harness/index.ts';
import { type AltoError, BASE_ERRORS, dialectOf, readRefusal } from '../../messages/errors.ts';

function holdsAnswer(resource: Resource, { body, headers }: Reply): boolean {
  if (body.includes(`"${resource.kind.dataMember}"`)) return true;
  const [contentType = ''] = headerValues(headers, 'content-type');
  const reading = { recorder: new Recorder(new Observations(), resource.id), resource, contentType };
  try {
    // The parts of a multipart body can be encoded.
    const message = /^multipart\//i.test(contentType) ? resource.kind.parse(body, reading).json : peek(body);
    const { damage, loss } = resource.kind.read(message, reading);
    return !(damage && loss);
  } catch (error) {
    if (error instanceof Untested) return false;
    throw error;
  }
}

/** With `mayServe`, a 2xx is no MUST-level failure, so one that is as broken as the valid answers counts as an answer. */
function errorOf(
  { answers, observations }: Session,
  resource: Resource,
  reply: Reply,
  what: string,
  mayServe: boolean,
): AltoError | undefined {
  const recorder = new Recorder(observations, resource.id, () => reply.evidence);
  const dialect = dialectOf(resource);
  const error = readRefusal(reply, what, recorder, dialect);
  if (error || (mayServe && answers.unreadable.has(resource)) || holdsAnswer(resource, reply)) return error;
  const flaw = {
    message: `${what} got status ${reply.status}, with neither an answer nor an ALTO error`,
    expected: 'a 4xx status',
    actual: `${reply.status} with ${excerpt(reply.body)}`,
  };
  throw recorder.fatal(dialect.status, flaw, '2xx');
}

/** Sends a request that deserves an error. `what` describes it, as in "a request with no pids". */
export async function provoke(
  session: Session,
  resource: Resource,
  body: string,
  what: string,
  mayServe = false,
): Promise<{ error?: AltoError } & Reply> {
  const reply = await session.answers.send(resource, body, what);
  return { ...reply, error: errorOf(session, resource, reply, what, mayServe) };
}

/** Like `provoke`, where any refusal will do. */
export async function expectRefused(
  context: Context,
  resource: Resource,
  input: JsonObject,
  what: string,
): Promise<void> {
  const reply = await context.answers.send(resource, JSON.stringify(input), what);
  let refused = true;
  try {
    refused = errorOf(context, resource, reply, what, true) !== undefined;
  } catch (error) {
    if (!(error instanceof Blocked && BASE_ERRORS.suits(reply.status))) throw error;
  }
  context.expect
    .of(reply)
    .that(refused, { message: `${what} was served`, expected: 'a 4xx status', actual: String(reply.status) });
}
