import type { Answer, JsonObject, Kind } from '../../../harness/index.ts';
import {
  isObject,
  member,
  parseEndpoint,
  pointer,
  readableTags,
  show,
  stringsIn,
  unlessUntested,
} from '../../../harness/index.ts';
import type { SavedAnswer, SavedMessage, SavedSession } from '../../../harness/saved/index.ts';
import { contextFor } from '../../../harness/saved/index.ts';
import { expectPids, type Lookup } from '../checks/endpoints/pid.ts';
import { canonical, EVERY_ENDPOINT, expectEveryEndpoint } from '../checks/endpoints/properties.ts';
import { mapOfPid, type PropertyContent } from '../messages/endpoints.ts';
import { isMap } from '../messages/network-map.ts';
import { endpointProperty } from '../resources/endpoint-property.ts';

type Properties = Answer<PropertyContent>;

/** What an answer has was asked for. */
export function impliedProperties(kind: Kind, { json }: SavedMessage): JsonObject | undefined {
  const data = member(json, endpointProperty.dataMember);
  if (kind !== endpointProperty || !isObject(data)) return undefined;
  return { properties: [...new Set(Object.values(data).filter(isObject).flatMap(Object.keys))] };
}

function judgeAsked(content: Properties, input: JsonObject, answer: SavedAnswer, session: SavedSession): void {
  const recorder = session.recorderFor(answer.message);
  const endpoints = canonical(input.endpoints);
  if (endpoints.some((endpoint) => endpoint.includes('/'))) return;
  const asked = new Set([...endpoints, ...stringsIn(input.properties)]);
  expectEveryEndpoint(endpoints, content, recorder.rule(EVERY_ENDPOINT));
  const strays = [...content.properties].flatMap(([endpoint, values]) =>
    asked.has(endpoint)
      ? [...values.keys()].filter((name) => !asked.has(name)).map((name) => [endpoint, name])
      : [[endpoint]],
  );
  recorder.rule('rfc7285/11.4.1.6/only-asked').none(strays, (path) => ({
    message: `the answer has ${show(path.at(-1))}, which was not asked for`,
    path: pointer([endpointProperty.dataMember, ...path]),
  }));
}

/** The tags, and the pids against each network map that was saved in the version which the answer names. */
async function judgePids(content: Properties, answer: SavedAnswer, session: SavedSession): Promise<void> {
  const { input, message, resource } = answer;
  const asked = stringsIn((input ?? impliedProperties(endpointProperty, message))?.properties);
  const tags = readableTags(content);
  if (content.tags instanceof Error || tags.some(({ resourceId }) => resourceId === '')) return;
  for (const id of new Set(asked.flatMap((property) => mapOfPid(property) ?? []))) {
    const [tag, again] = tags.filter(({ resourceId }) => resourceId === id);
    const recorder = session.recorderFor(message);
    const path = '/meta/dependent-vtags';
    recorder.that('rfc7285/11.4.1.6/dependent-vtags', Boolean(tag), {
      message: `no tag of ${show(id)} is named`,
      path,
    });
    recorder.that('rfc7285/11.4.1.6/vtags-once', !again, { message: `${show(id)} is named more than once`, path });
    const version = tag && session.versionNamed(tag);
    if (!version || !isMap(version.content) || version.content.damage) continue;
    const map = version.content;
    const addresses = [...content.properties.keys()].flatMap((endpoint) => parseEndpoint(endpoint) ?? []);
    const context = contextFor(answer, 'rfc7285/11.2.2/longest-prefix', session);
    await unlessUntested(() => expectPids([resource, version.resource] as Lookup, map, addresses, context, content));
  }
}

export async function judgeProperties(answer: SavedAnswer, session: SavedSession): Promise<void> {
  const content = answer.content as Properties;
  if (!answer.resource.is(endpointProperty) || content.damage) return;
  if (answer.input) judgeAsked(content, answer.input, answer, session);
  await judgePids(content, answer, session);
}
