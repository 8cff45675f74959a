// Reads the answers among saved messages with the readers of their kinds.
import { judgeMediaType } from '../http/judge.ts';
import { type Content, readableTags } from '../resources/content.ts';
import type { Kind } from '../resources/kind.ts';
import { readMessage } from '../resources/reader.ts';
import type { Resource } from '../resources/resource.ts';
import type { SavedMessage } from './message.ts';
import type { SavedAnswer, SavedExchange } from './rules.ts';
import type { SavedSession } from './session.ts';

const UNNAMED = 'its resource';

/** A stand-in has the ID that the answer gives itself, or uses the first resource that the answer names. */
function standInFor(kind: Kind, id: string | undefined, { standIns, protocol }: SavedSession): Resource {
  if (kind.versionRule) return standIns.named(kind, id || UNNAMED);
  const versioned = protocol.kinds.find(({ versionRule }) => versionRule);
  return standIns.make(kind, UNNAMED, versioned ? [standIns.named(versioned, id || 'its network map')] : []);
}

export async function judgeContentType(
  message: SavedMessage,
  expected: string,
  session: SavedSession,
  rule = session.protocol.rules.mediaType,
): Promise<void> {
  if (!message.saved.headers || expected === '') return;
  const head = { status: 200, headers: message.saved.headers };
  await session.findings.under({ inHead: true }, () =>
    judgeMediaType(head, expected, session.recorderFor(message), rule),
  );
}

/** Judges the response as an answer of the kind. */
export async function readAnswer(
  exchange: SavedExchange,
  kind: Kind,
  session: SavedSession,
): Promise<SavedAnswer | undefined> {
  const { resource, site, faulty, request } = exchange;
  const message = exchange.response as SavedMessage;
  const input = faulty || (exchange.input && !request?.isWhole) ? undefined : exchange.input;
  const content = await session.read(message, (body, recorder) => {
    const asked = input ?? (kind.accepts ? session.impliedInput(kind, message) : undefined);
    return readMessage(kind, body, { recorder, resource, site, input: asked, contentType: message.statedType });
  });
  return content && answerOf({ exchange, message, resource, input }, kind, content, session);
}

/** Gives a message that has been read its resource, and keeps it if other answers can name its version. */
export function answerOf(
  { exchange, message, resource, input }: Omit<SavedAnswer, 'content' | 'resource'> & { resource?: Resource },
  kind: Kind,
  content: Content,
  session: SavedSession,
): SavedAnswer {
  const [tag] = readableTags(content);
  const answer: SavedAnswer = {
    exchange,
    message,
    resource: resource ?? standInFor(kind, tag?.resourceId, session),
    content: { ...content, original: content, evidence: message.evidence, bytes: message.body.length },
    input,
  };
  if (tag && kind.versionRule && message.isWhole) keepVersion(answer, tag.tag, session);
  return answer;
}

/** Of two answers with one tag, the longer is the less likely to be a filtered one. */
function keepVersion(answer: SavedAnswer, tag: string, { versions }: SavedSession): void {
  const byTag = versions.get(answer.resource.id) ?? new Map<string, SavedAnswer>();
  versions.set(answer.resource.id, byTag);
  const known = byTag.get(tag);
  if (!known || (known.exchange.guessed && known.content.bytes < answer.content.bytes)) byTag.set(tag, answer);
}
