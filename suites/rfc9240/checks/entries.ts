// What the IRD says about a property map.
import type { Check, Expect, Path, RequirementId, Resource, Scope } from '../../../harness/index.ts';
import { Blocked, check, isFamily, isObject, member, misshapen, pointer, show } from '../../../harness/index.ts';
import { FROM_THE_IRD, networkMap, usesFlaw } from '../../rfc7285/index.ts';
import { type Mappings, mappingsOf } from '../messages/mappings.ts';
import {
  DOMAIN_RULES,
  judgeDomainName,
  judgePropertyName,
  PID_DOMAIN,
  PID_PROPERTY,
  PROPERTY_NAME,
  PROPERTY_RULES,
  splitName,
} from '../messages/names.ts';
import { definersOf, mappingsRuleOf, propertyMap } from '../resources/property-map.ts';
import { eachFilter, eachFullMap, eachMap } from './subjects.ts';

const DEFINING = 'rfc9240/4.6.1/defining-resource';
const GLOBAL = 'rfc9240/4.6.1/global-domains';
const OWN_DOMAIN = 'rfc9240/5.1.2.3/self-defined-domain';
const OWN_PROPERTY = 'rfc9240/5.2.2/self-defined-property';
const ADDRESS_DOMAIN = 'rfc9240/6.1.4/address-domain';
const DEFINED_ELSEWHERE = ['asn', 'countrycode', 'subdivisioncode'];

const pathOf = (resource: Resource): Path => [...resource.path, 'capabilities', 'mappings'];

function hasMappings(rule: RequirementId, scope: Scope<Resource>): Check {
  const description = { sends: FROM_THE_IRD, expects: '"mappings", with a list of property names for each domain.' };
  return check(rule, scope, description, (resource, context) => {
    const expect = context.expect.of(resource);
    const capabilities = member(resource.entry, 'capabilities') ?? {};
    const isSound =
      typeof member(resource.entry, 'uri') === 'string' || member(resource.entry, resource.id) === undefined;
    if (!isObject(resource.entry) || !isObject(capabilities) || !isSound)
      throw new Blocked('rfc7285/9.2.2/entry', resource.id);
    const mappings = member(capabilities, 'mappings');
    if (!isObject(mappings)) return expect.fail(misshapen(pathOf(resource), mappings, 'an object', capabilities));
    expect.pass();
    for (const [domain, names] of Object.entries(mappings)) {
      const path = [...pathOf(resource), domain];
      if (!Array.isArray(names)) expect.fail(misshapen(path, names, 'an array of property names'));
      else if (names.length === 0) {
        const message = `the domain ${show(domain)} has no property`;
        expect.fail({ message, expected: 'at least one', actual: '[]', path: pointer(path) });
      } else {
        for (const [at, name] of names.entries())
          expect.that(typeof name === 'string', () => misshapen([...path, at], name, 'a string'));
      }
    }
  });
}

function announcedBy(resource: Resource): Mappings {
  const mappings = mappingsOf(resource);
  if (mappings.size === 0 && !isObject(resource.capability('mappings')))
    throw new Blocked(mappingsRuleOf(resource), resource.id);
  return mappings;
}

/** One name in "mappings". */
interface Announced {
  resource: Resource;
  name: string;
  path: Path;
}

function flawIn({ name, path }: Announced, problem: string, expected: string): Parameters<Expect['fail']>[0] {
  return { message: `${show(name)} ${problem}`, expected, actual: show(name), path: pointer(path) };
}

/** `mediaType` is that of the resources which can define the name, if we know it. */
function expectDefiner(announced: Announced, mediaType: string | undefined, expect: Expect): void {
  const { resource, name } = announced;
  const id = splitName(name).resourceId ?? '';
  const definer = resource.site.find(id);
  const expected = `the ID of a resource${mediaType ? ` of the type ${mediaType}` : ''} before the dot`;
  const inUses = resource.uses.includes(id) ? new Blocked('rfc7285/9.2.2/uses-exist', resource.id) : undefined;
  const doubt = definer ? definer.unidentified : (resource.site.partial ?? inUses);
  if (doubt) expect.untested(doubt.message);
  else if (!definer) expect.fail(flawIn(announced, 'names a resource that no IRD lists', expected));
  else {
    const problem = `names a resource of the type ${definer.mediaType}`;
    expect.that(definer.mediaType === (mediaType ?? definer.mediaType), flawIn(announced, problem, expected));
  }
}

function omitsOwnId(announced: Announced, expect: Expect): boolean {
  const { resourceId, type } = splitName(announced.name);
  const flaw = flawIn(announced, "has the property map's own ID", show(`.${type}`));
  return expect.that(resourceId !== announced.resource.id, flaw);
}

function judgeDomain(announced: Announced, expect: Expect): void {
  const { resourceId, type } = splitName(announced.name);
  if (!judgeDomainName(expect.recorder, announced.name, announced.path)) return;
  if (type !== 'ane' && !omitsOwnId(announced, expect.rule(OWN_DOMAIN))) return;
  if (isFamily(type) || DEFINED_ELSEWHERE.includes(type)) {
    const isLocal = isFamily(type) ? resourceId === '' : Boolean(resourceId);
    const flaw = flawIn(announced, 'is tied to a resource that cannot define such entities', show(type));
    if (!expect.rule(GLOBAL).that(!isLocal, flaw)) return;
  }
  if (!resourceId) return;
  if (isFamily(type)) expectDefiner(announced, networkMap.mediaType, expect.rule(ADDRESS_DOMAIN));
  else if (type === 'pid') expectDefiner(announced, networkMap.mediaType, expect.rule(PID_DOMAIN));
  else expectDefiner(announced, type === 'ane' ? propertyMap.mediaType : undefined, expect.rule(DEFINING));
}

function judgeProperty(announced: Announced, expect: Expect): void {
  const { resource, name, path } = announced;
  const { resourceId, type } = splitName(name);
  if (!judgePropertyName(expect.recorder, name, path, resource)) return;
  if (type === 'pid') expectDefiner(announced, networkMap.mediaType, expect.rule(PID_PROPERTY));
  else if (omitsOwnId(announced, expect.rule(OWN_PROPERTY)) && resourceId)
    expectDefiner(announced, undefined, expect.rule(PROPERTY_NAME));
}

export const entryChecks = [
  hasMappings('rfc9240/7.4/mappings', eachFullMap),
  hasMappings('rfc9240/8.4/mappings', eachFilter),

  check(
    'rfc9240/5.1.2/domain-name',
    eachMap,
    {
      sends: FROM_THE_IRD,
      expects: 'Well-formed domain names in "mappings", each tied to a resource that can define it, if to any.',
      also: [...DOMAIN_RULES, DEFINING, GLOBAL, OWN_DOMAIN, ADDRESS_DOMAIN],
    },
    (resource, { expect }) => {
      for (const name of announcedBy(resource).keys()) {
        judgeDomain({ resource, name, path: [...pathOf(resource), name] }, expect.of(resource));
      }
    },
  ),

  check(
    PROPERTY_NAME,
    eachMap,
    {
      sends: FROM_THE_IRD,
      expects: 'Well-formed property names in "mappings", each tied to a resource that can define it, if to any.',
      also: [...PROPERTY_RULES, OWN_PROPERTY],
    },
    (resource, { expect }) => {
      const judged = new Set<string>();
      for (const [domain, names] of announcedBy(resource)) {
        for (const [at, name] of names.entries()) {
          if (!judged.has(name))
            judgeProperty({ resource, name, path: [...pathOf(resource), domain, at] }, expect.of(resource));
          judged.add(name);
        }
      }
    },
  ),

  check(
    'rfc9240/7.5/uses',
    eachMap,
    { sends: FROM_THE_IRD, expects: 'Each resource that "mappings" names in "uses".' },
    (resource, { expect, site }) => {
      announcedBy(resource);
      for (const id of definersOf(resource).filter((each) => site.find(each))) {
        if (resource.uses.includes(id)) expect.of(resource).pass();
        else
          expect
            .of(resource)
            .fail(usesFlaw(resource, `"mappings" names ${show(id)}, and "uses" does not`, `${show(id)} in "uses"`));
      }
    },
  ),
];
