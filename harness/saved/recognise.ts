// Tells what a body is from its members, and puts requests and answers that were saved apart together.
import { isObject, list, member } from '../json/values.ts';
import type { Kind, Member } from '../resources/kind.ts';
import type { SavedMessage, SavedPair, Side } from './message.ts';
import type { SavedSession } from './session.ts';

/** We cannot tell what a body is, and the user has to say. */
export class Unrecognised extends Error {
  constructor(
    readonly saved: SavedMessage,
    message: string,
  ) {
    super(message);
  }
}

export interface Candidate {
  mediaType: string;
  side: Side;
}

/** The data of an answer weighs more than all the members that a request could share with it. */
const ANSWER = 100;

export function knownKinds({ protocol }: SavedSession): Kind[] {
  return protocol.kinds.filter(({ unknown }) => !unknown);
}

/** All that `--type` can name, apart from the names of kinds. */
export function knownTypes(session: SavedSession): Candidate[] {
  const { kinds } = session.protocol;
  const responses = [...kinds.map((kind) => kind.mediaType), ...session.rules.flatMap((r) => r.responseTypes ?? [])];
  return [
    ...[...new Set(responses)].map((mediaType) => ({ mediaType, side: 'response' as const })),
    ...[...new Set(kinds.flatMap(({ accepts }) => accepts ?? []))].map((mediaType) => ({
      mediaType,
      side: 'request' as const,
    })),
  ];
}

export function hasType(value: unknown, type: Member['type']): boolean {
  if (type === 'object') return isObject(value);
  return typeof type === 'string' ? typeof value === type : Array.isArray(value);
}

/** A member of the wrong type still says something. One that is missing only breaks a tie. */
function weightOf(json: unknown, { path, type, required }: Member): number {
  const value = member(json, ...path);
  if (value === undefined) return required ? -0.01 : 0;
  return hasType(value, type) ? 1 : 0.5;
}

/** The media types that the members speak for most. */
export function candidatesFor(json: unknown, session: SavedSession): Candidate[] {
  const signs = session.rules.flatMap((rules) => rules.signs ?? []);
  const scored = knownTypes(session).map((candidate) => {
    const { mediaType, side } = candidate;
    const own = signs.filter((sign) => sign.mediaType === mediaType && member(json, ...sign.path) !== undefined);
    const kinds = knownKinds(session).filter((kind) => [kind.mediaType, kind.accepts].includes(mediaType));
    if (side === 'response') {
      const holdsData = kinds.some(({ dataMember }) => dataMember && member(json, dataMember) !== undefined);
      return { candidate, score: (holdsData && !mediaType.startsWith('multipart/')) || own.length > 0 ? ANSWER : 0 };
    }
    const members = kinds[0]?.members.filter(({ path }) => path.length === 1) ?? [];
    return { candidate, score: members.reduce((sum, each) => sum + weightOf(json, each), own.length) };
  });
  const best = Math.max(...scored.map(({ score }) => score));
  return best > 0 ? scored.filter(({ score }) => score === best).map(({ candidate }) => candidate) : [];
}

/** For text that we cannot parse, the names in it may still tell. */
function outlineOf({ json, saved }: SavedMessage): unknown {
  if (json !== undefined) return json;
  const names = saved.content.text.slice(0, 2 ** 16).matchAll(/"([\w-]{1,40})"\s*:\s*(\[)?/g);
  const members = Object.fromEntries([...names].map(([, name, isList]) => [name, isList ? [] : {}]));
  return { ...members, meta: members };
}

export function recognise(message: SavedMessage, session: SavedSession): Candidate[] {
  return candidatesFor(outlineOf(message), session);
}

function identify(message: SavedMessage, session: SavedSession): void {
  const named = knownKinds(session).find(({ name }) => name === message.saved.type);
  if (named) message.contentType = named.mediaType;
  const told = knownTypes(session).filter(({ mediaType }) => mediaType === message.mediaType);
  const [only, ...others] = told.length > 0 ? told : recognise(message, session);
  if (!only) {
    const slip = message.json === undefined && message.documents[0]?.slips.at(-1)?.cause;
    throw new Unrecognised(message, slip ? `it is not JSON (${slip})` : 'it has no member that shows its kind');
  }
  if (others.length > 0) {
    const types = [only, ...others].map(({ mediaType }) => mediaType);
    throw new Unrecognised(message, `its members fit more than one: ${list(types)}`);
  }
  message.side = only.side;
  message.contentType ??= only.mediaType;
}

function couldAnswer(request: SavedMessage, { mediaType }: SavedMessage, session: SavedSession): boolean {
  const accepts = request.saved.method === 'GET' ? undefined : request.mediaType;
  if (mediaType === session.protocol.http.errorType) return true;
  return knownKinds(session).some((kind) => kind.accepts === accepts && kind.mediaType === mediaType);
}

/** Gives each body its side. An answer goes with the request just before it, or with the one request of two messages. */
export function pairUp(pairs: SavedPair[], session: SavedSession): SavedPair[] {
  const sided = pairs.map((pair): SavedPair => {
    const body = pair.response;
    if (body && !body.saved.headers) identify(body, session);
    return body?.side === 'request' ? { request: body } : { ...pair };
  });
  const requests = sided.filter(({ response }) => !response);
  const responses = sided.filter(({ request }) => !request);
  const join = (first: SavedPair | undefined, second: SavedPair): boolean => {
    if (!first?.request || first.response || second.request || !second.response) return false;
    if (!couldAnswer(first.request, second.response, session)) return false;
    first.response = second.response;
    second.response = undefined;
    return true;
  };
  for (const [at, pair] of sided.entries()) join(sided[at - 1], pair);
  const [request, ...more] = requests.filter(({ response }) => !response);
  if (request && more.length === 0) {
    const fitting = responses.filter(
      ({ response }) => response && couldAnswer(request.request as SavedMessage, response, session),
    );
    if (fitting.length === 1) join(request, fitting[0] as SavedPair);
  }
  return sided.filter(({ request, response }) => request ?? response);
}
