import type { RequirementId } from '../../requirements/catalogue.ts';
import { type JsonObject, member, type Path, stringsIn } from '../json/values.ts';
import type { Resource } from '../site/resource.ts';
import type { Audit } from '../verdicts/expect.ts';
import type { Blocked } from '../verdicts/outcomes.ts';
import type { CostTable } from './cost-table.ts';
import { COST_RULES, readCosts } from './costs.ts';
import { repeatedWithin } from './data-member.ts';
import {
  ENDPOINT_RULES,
  mapOfPid,
  PROPERTY_RULES,
  type Properties,
  readEndpoint,
  readProperties,
} from './endpoints.ts';
import type { Kind } from './media-types.ts';
import { costTypeIn, Meta, messageIn, TAG_RULES, type VersionTag, versionTagIn } from './meta.ts';
import { NETWORK_MAP_RULES, NetworkMap } from './network-map.ts';

interface Common {
  /** The version of a network map, or the versions that other data depends on. */
  tags: VersionTag[] | Blocked;
  /** Set if the data is missing, or cannot be trusted to mean what it seems to. */
  damage?: Blocked;
  /** Set if a part could not be read. The rest is sound. */
  loss?: Blocked;
  /** Some key of the message stands twice. */
  repeatsKeys?: boolean;
  /** The first few members whose value is null. */
  nulls?: Path[];
}

export interface MapContent extends Common {
  form: 'map';
  map: NetworkMap;
}

export interface CostContent extends Common {
  form: 'costs';
  member: 'cost-map' | 'endpoint-cost-map';
  mode?: string;
  costs: CostTable;
  /** A cost map can have a version of its own. */
  ownTag?: string;
}

export interface PropertyContent extends Common {
  form: 'properties';
  properties: Properties;
}

/** The JSON of a media type that we do not know, or the parts of a multipart resource by Content-ID. */
export interface OpaqueContent extends Common {
  form: 'opaque';
  json: unknown;
}

export type Content = MapContent | CostContent | PropertyContent | OpaqueContent;

export type ContentOf<K extends Kind> = K extends 'network-map' | 'filtered-network-map'
  ? MapContent
  : K extends 'cost-map' | 'filtered-cost-map' | 'endpoint-cost'
    ? CostContent
    : K extends 'endpoint-property'
      ? PropertyContent
      : OpaqueContent;

const COST_MAP_RULES: RequirementId[] = ['rfc7285/11.2.3.6/format', ...COST_RULES, ...TAG_RULES];

/** The rules that reading an answer of each kind puts to the test. */
export const CONTENT_RULES = {
  'network-map': NETWORK_MAP_RULES,
  'filtered-network-map': NETWORK_MAP_RULES,
  'cost-map': [...COST_MAP_RULES, 'rfc7285/11.2.3.6/cost-type'],
  'filtered-cost-map': [...COST_MAP_RULES, 'rfc7285/11.3.2.6/cost-type'],
  'endpoint-property': [...PROPERTY_RULES, ...ENDPOINT_RULES, ...TAG_RULES],
  'endpoint-cost': ['rfc7285/11.5.1.6/format', 'rfc7285/11.5.1.6/cost-type', ...COST_RULES, ...ENDPOINT_RULES],
} satisfies Partial<Record<Kind, RequirementId[]>>;

function readMap(resource: Resource, json: JsonObject, audit: Audit, input: unknown): MapContent {
  const meta = new Meta(json, audit, true);
  const vtag = meta.vtag(resource.kind === 'network-map' ? 'rfc7285/11.2.1.6/vtag' : 'rfc7285/11.3.1.6/vtag');
  const map = new NetworkMap(json, audit, stringsIn(member(input, 'pids')));
  return { form: 'map', map, loss: map.loss, damage: map.damage, tags: vtag instanceof Error ? vtag : [vtag] };
}

function readCostMap(
  resource: Resource,
  json: JsonObject,
  audit: Audit,
  input: unknown,
  scanned?: CostTable,
): CostContent {
  const meta = new Meta(json, audit, true);
  const asked = costTypeIn(member(input, 'cost-type'));
  const expected = resource.accepts ? (asked ? [asked] : []) : resource.costTypes;
  const sections = { 'cost-map': '11.2.3.6', 'filtered-cost-map': '11.3.2.6' } as const;
  const section = sections[resource.kind as keyof typeof sections];
  const damage = meta.judgeCostType(`rfc7285/${section ?? '11.5.1.6'}/cost-type`, expected);
  const stated = costTypeIn(member(json, 'meta', 'cost-type'));
  const mode = damage ? undefined : (stated ?? expected[0])?.mode;
  if (section) {
    const tags = meta.dependentVtags(`rfc7285/${section}/dependent-vtag`);
    const read = readCosts(json, audit, { member: 'cost-map', format: 'rfc7285/11.2.3.6/format', mode, scanned });
    const ownTag = versionTagIn(member(json, 'meta', 'vtag'))?.tag;
    return { form: 'costs', member: 'cost-map', mode, damage, ...read, tags, ownTag };
  }
  const name = (text: string, path: string[]): string | Blocked => readEndpoint(text, audit, path);
  const read = readCosts(json, audit, { member: 'endpoint-cost-map', format: 'rfc7285/11.5.1.6/format', mode, name });
  return { form: 'costs', member: 'endpoint-cost-map', mode, damage, ...read, tags: [] };
}

function readEndpointProperties(resource: Resource, json: JsonObject, audit: Audit, input: unknown): PropertyContent {
  const aboutPids = stringsIn(member(input, 'properties')).some((property) => mapOfPid(property) !== undefined);
  const meta = new Meta(json, audit, aboutPids);
  const tags = aboutPids ? meta.dependentVtags('rfc7285/11.4.1.6/dependent-vtags') : [];
  return { form: 'properties', ...readProperties(json, audit, resource.properties), tags };
}

/** Judges an answer by the rules of its format, whether it came as a response or was built from a stream. */
export function readContent(
  resource: Resource,
  json: unknown,
  audit: Audit,
  input?: unknown,
  scanned?: CostTable,
): Content {
  switch (resource.kind) {
    case 'network-map':
    case 'filtered-network-map':
      return readMap(resource, messageIn(json, audit), audit, input);
    case 'cost-map':
    case 'filtered-cost-map':
    case 'endpoint-cost':
      return readCostMap(resource, messageIn(json, audit), audit, input, scanned);
    case 'endpoint-property':
      return readEndpointProperties(resource, messageIn(json, audit), audit, input);
    default:
      return { form: 'opaque', json, tags: [] };
  }
}

/** Marks as unknown just the parts in which a key stands twice. */
export function doubtRepeated(content: Content, repeated: Path[], cause: Blocked): void {
  const name = { map: 'network-map', properties: 'endpoint-properties', opaque: '' };
  const places = repeatedWithin(content.form === 'costs' ? content.member : name[content.form], repeated);
  content.repeatsKeys = true;
  for (const [first, second] of places) {
    content.loss ??= cause;
    if (first === undefined) content.damage ??= cause;
    else if (content.form === 'map') content.map.doubt(cause, first);
    else if (content.form === 'properties') content.properties.delete(first);
    else if (content.form === 'costs' && second === undefined) content.costs.doubt(first);
    else if (content.form === 'costs') content.costs.forget(first, second as string);
  }
}

export function tagsOf({ tags }: Content): VersionTag[] {
  if (tags instanceof Error) throw tags;
  return tags;
}

/** For checks that draw conclusions from what an answer lacks or how its values compare. */
export function intact<T extends Content>(content: T): T {
  const damage = content.damage ?? (content.form === 'map' ? content.map.damage : undefined);
  if (damage) throw damage;
  return content;
}

/** For data that we must know all of, such as a state that we will have to put back. */
export function whole<T extends Content>(content: T): T {
  if (content.loss) throw content.loss;
  return intact(content);
}
