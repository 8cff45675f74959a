import type { Answer, Context, Expect, JsonObject, Resource, VersionTag } from '../../../harness/index.ts';
import { Blocked, check, list, readableTags, show, stringsIn, tagsOf, unlessUntested } from '../../../harness/index.ts';
import { eachAlone, ignoringRefusal, TAG_RULES } from '../../rfc7285/index.ts';
import { mappingsOf, propertiesIn } from '../messages/mappings.ts';
import { splitName } from '../messages/names.ts';
import type { PropertyMapContent } from '../messages/property-map.ts';
import { definersOf, requestFor } from '../resources/property-map.ts';
import { parserFor } from '../resources/sample-entities.ts';
import { type PropertyResource, wholeInput } from '../resources/whole.ts';
import { eachFilter, eachFullMap } from './subjects.ts';

const OF_DOMAINS = 'rfc9240/7.6/dependent-vtags';
const OF_PROPERTIES = 'rfc9240/7.6/property-vtags';
const ORDER = 'rfc9240/7.6/vtag-order';
const ORDER_ELSEWHERE = 'rfc9240/7.6/vtag-order-elsewhere';
const path = '/meta/dependent-vtags';

/** Undefined for a resource that shows no version of its own. */
async function presentTag(resource: Resource | undefined, { data }: Context): Promise<VersionTag | undefined> {
  if (!resource || resource.accepts || resource.kind.unknown) return undefined;
  const answer = await data.tagged(resource);
  if (resource.kind.tagMember === 'vtag') return tagsOf(answer)[0];
  return answer.ownTag === undefined ? undefined : { resourceId: resource.id, tag: answer.ownTag };
}

/** An absent tag breaks the rule of `ifAbsent`, and a wrong one the check's own. */
async function expectTag(id: string, answer: Answer, context: Context, ifAbsent = context.expect): Promise<void> {
  const present = await presentTag(context.site.find(id), context);
  if (!present) return;
  const tags = tagsOf(answer);
  const named = tags.filter(({ resourceId }) => resourceId === id);
  if (named.length === 0 && tags.some(({ resourceId }) => resourceId === ''))
    throw new Blocked('rfc7285/10.3/version-tag', context.expect.recorder.resource);
  // A network map that gives itself the wrong ID is one fault, not one for each answer that copies it.
  if (named.length === 0 && tags.some(({ resourceId }) => resourceId === present.resourceId))
    throw new Blocked('rfc7285/11.2.1.6/vtag', id);
  const absent = {
    message: `the answer does not name the tag of ${show(id)}`,
    expected: show({ 'resource-id': id, tag: present.tag }),
    actual: list(tags.map(({ resourceId }) => show(resourceId))) || 'no tags',
    path,
  };
  if (!ifAbsent.of(answer).that(named.length > 0, absent, 'absent')) return;
  const isCurrent = named.some(({ tag }) => tag === present.tag);
  context.data.outOfStep ||= !isCurrent;
  context.expect.of(answer).that(isCurrent, {
    message: `the answer keeps naming the tag ${show(named[0]?.tag)}, while ${show(id)} has ${show(present.tag)}`,
    expected: show(present.tag),
    actual: show(named[0]?.tag),
    path,
  });
}

function judgeOrder({ uses }: Resource, answer: Answer, expect: Expect): void {
  const named = [...new Set(readableTags(answer).map(({ resourceId }) => resourceId))].filter((id) =>
    uses.includes(id),
  );
  if (named.length < 2) return;
  const expected = [...new Set(uses)].filter((id) => named.includes(id));
  const inOrder = named.every((id, at) => id === expected[at]);
  const message = 'the tags are not in the order of "uses"';
  expect.of(answer).that(inOrder, { message, expected: show(expected), actual: show(named), path });
}

const isAgnostic = (domain: string): boolean => splitName(domain).resourceId === undefined;

function domainsAmong(resource: Resource, entities: string[]): string[] {
  const parser = parserFor(resource);
  return entities.flatMap((id) => parser.domainOf(id)?.name ?? []);
}

/** The IDs of the resources whose tags a filtered answer needs. */
function neededFor(resource: Resource, input: JsonObject, { properties: map }: PropertyMapContent): string[] {
  const [entities, asked] = [stringsIn(input.entities), stringsIn(input.properties)];
  const domains = entities.length > 0 ? domainsAmong(resource, entities) : [...map.occurring.keys()];
  if (domains.some(isAgnostic)) return [...new Set(resource.uses)].filter((id) => id !== resource.id);
  const properties = asked.length > 0 ? asked : [...map.occurring.values()].flatMap((names) => [...names]);
  return definersOf(resource, [...domains, ...properties]);
}

/** Requests that call for different tags. */
async function requestsFor(resource: PropertyResource, context: Context): Promise<JsonObject[]> {
  const valid = await context.valid(resource);
  const whole = await unlessUntested(() => wholeInput(resource, context).catch(ignoringRefusal));
  const entities = stringsIn(valid.entities);
  const [agnostic = [], specific = []] = [true, false].map((wanted) =>
    entities.filter((id) => domainsAmong(resource, [id]).some(isAgnostic) === wanted),
  );
  const ofAgnostic = propertiesIn(mappingsOf(resource), domainsAmong(resource, agnostic));
  const independent = ofAgnostic.find((name) => definersOf(resource, [name]).length === 0) ?? ofAgnostic[0];
  return [
    valid,
    ...(whole ? [whole] : []),
    ...(independent ? [{ entities: agnostic, properties: [independent] }] : []),
    ...(specific.length > 0 ? [requestFor(resource, specific)] : []),
  ];
}

export const tagChecks = [
  check(
    OF_DOMAINS,
    eachFullMap,
    {
      sends: 'A GET to the map, and to each resource that its "mappings" names.',
      expects: `The present tag of each in ${path}, in the order of "uses".`,
      also: [OF_PROPERTIES, ORDER, ORDER_ELSEWHERE, ...TAG_RULES],
    },
    async (resource, context) => {
      const { expect, data } = context;
      const answer = await data.tagged(resource);
      const ofDomains = definersOf(resource, [...mappingsOf(resource).keys()]);
      for (const id of definersOf(resource)) {
        const ifAbsent = expect.rule(ofDomains.includes(id) ? OF_DOMAINS : OF_PROPERTIES);
        await eachAlone(context, () => expectTag(id, answer, context, ifAbsent));
      }
      judgeOrder(resource, answer, expect.rule(ofDomains.length > 0 ? ORDER : ORDER_ELSEWHERE));
    },
  ),

  check(
    'rfc9240/8.6/dependent-vtags',
    eachFilter,
    {
      sends: 'Requests for all domains, for resource-agnostic ones with one property, and for resource-specific ones.',
      expects: `The present tag of each resource that the request depends on in ${path}.`,
      also: [ORDER_ELSEWHERE, ...TAG_RULES],
    },
    async (resource, context) => {
      if (resource.kind.dependsOn(resource).length === 0) return;
      for (const input of await requestsFor(resource, context)) {
        await eachAlone(context, async () => {
          const answer = await context.data.tagged(resource, input);
          for (const id of neededFor(resource, input, answer)) {
            await eachAlone(context, () => expectTag(id, answer, context));
          }
          judgeOrder(resource, answer, context.expect.rule(ORDER_ELSEWHERE));
        });
      }
    },
  ),
];
