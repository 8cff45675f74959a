import { FAMILIES, type Family } from '../addresses/ip.ts';
import type { Clock } from '../clock.ts';
import { type JsonObject, member, show } from '../json/values.ts';
import { intact } from '../messages/content.ts';
import { jsonDifference } from '../messages/difference.ts';
import { mapOfPid } from '../messages/endpoints.ts';
import { MEDIA } from '../messages/media-types.ts';
import { type CostType, costTypeJson } from '../messages/meta.ts';
import { isIdentifier } from '../messages/names.ts';
import type { NetworkMap } from '../messages/network-map.ts';
import type { Options } from '../options.ts';
import { Random } from '../random.ts';
import { Blocked, Denied, Refused, Unreadable, Untested, unlessUntested } from '../verdicts/outcomes.ts';
import { someEndpoints } from './addresses.ts';
import type { Answer, Answers } from './answers.ts';
import { plainInput } from './guessing/probe.ts';
import { givenEndpoints } from './inputs.ts';
import type { Data } from './references.ts';
import type { Resource } from './resource.ts';
import type { Site } from './site.ts';

/** The choices that a valid request leaves open. */
export interface Form {
  costType?: CostType;
  properties?: string[];
  family?: Family;
  /** Optional members. A server that cannot do without one is still tested, with it. */
  extras?: JsonObject;
  /** For a server that refuses our usual request. */
  smaller?: Smaller;
  /** Set if it was the operator's policy that made us send less. */
  denied?: Denied;
}

/** Cuts down the lists of PIDs or endpoints: the only one, or the sources and the destinations. */
type Smaller = (lists: string[][]) => string[][] | undefined;

const FEWER: Smaller[] = [
  (lists) => lists.map((list, side) => list.slice(0, side === 0 ? 2 : 1)),
  (lists) => lists.map((list) => list.slice(0, 1)),
  (lists) => lists.map((list) => list.slice(-1)),
];
const NO_PIDS: Smaller = (lists) => lists.map(() => []);
const NO_FILTER: Smaller = () => undefined;

function smallerFor({ accepts }: Resource): Smaller[] {
  if (accepts === MEDIA.costMapFilter) return [...FEWER, NO_PIDS, NO_FILTER];
  return accepts === MEDIA.networkMapFilter ? [...FEWER, NO_PIDS] : FEWER;
}

function cutDown(selection: Selection, smaller?: Smaller): Selection | undefined {
  if (!smaller) return selection;
  if (Array.isArray(selection)) return smaller([selection])?.[0];
  const [srcs, dsts] = smaller([selection.srcs, selection.dsts]) ?? [];
  return srcs && dsts && { srcs, dsts };
}

type Selection = string[] | { srcs: string[]; dsts: string[] };

interface Refusal {
  form: Form;
  input: JsonObject;
  error: Refused | Denied;
}

const MOST_FORMS = 12;
const MOST_PIDS = 12;

/** Leaves one out where it can, so that a server which ignores the filter shows. */
function mostOf(pids: string[], all: number, random: Random): string[] {
  return random.some(pids, Math.min(MOST_PIDS, Math.max(1, all - 1)));
}

/** Makes valid requests from the server's own IRD and maps. */
export class Samples {
  private readonly site: Site;
  private readonly answers: Answers;
  private readonly options: Options;
  private readonly clock: Clock;
  private readonly wholes = new Map<Resource, Promise<Answer | undefined>>();
  private readonly forms = new Map<Resource, Promise<Form>>();

  constructor(site: Site, answers: Answers, options: Options, clock: Clock) {
    this.clock = clock;
    this.site = site;
    this.answers = answers;
    this.options = options;
  }

  /** The first form that the resource has been seen to serve. If it serves none, the check is blocked. */
  form(resource: Resource, data: Data): Promise<Form> {
    const form = this.forms.get(resource) ?? this.findForm(resource, data);
    this.forms.set(resource, form);
    return form;
  }

  /** A request like one that the resource has served. It is the same each time, while the maps stay the same. */
  async input(resource: Resource, data: Data, changes: Form = {}): Promise<JsonObject> {
    return this.build(resource, data, { ...(await this.form(resource, data)), ...changes });
  }

  /** The network map that a resource's endpoints are best drawn from, if any can be read. */
  async mapFor(resource: Resource, data: Data, properties = resource.properties): Promise<NetworkMap | undefined> {
    const named = properties.map((property) => this.site.find(mapOfPid(property) ?? ' '));
    const map = [...named, ...this.site.mapsUsedBy(resource), this.site.defaultMap].find((each) =>
      each?.is('network-map'),
    );
    return map?.is('network-map') ? (await unlessUntested(async () => intact(await data.sample(map))))?.map : undefined;
  }

  private async findForm(resource: Resource, data: Data): Promise<Form> {
    const usual = (await this.candidates(resource, data)).slice(0, MOST_FORMS);
    const sizes = resource.kind === 'unknown' ? [] : smallerFor(resource);
    const cut = usual.slice(0, MOST_FORMS / 3).flatMap((form) => sizes.map((smaller) => ({ ...form, smaller })));
    const refusals: Refusal[] = [];
    for (const form of [...usual, ...cut]) {
      const input = await this.build(resource, data, form);
      if (refusals.some((earlier) => !jsonDifference(earlier.input, input))) continue;
      const error = await this.refusalOf(resource, input);
      if (!error) return this.settleOn(resource, form, input, refusals);
      refusals.push({ form, input, error });
    }
    const { input, error } = refusals[0] as Refusal;
    if (error instanceof Denied) throw error;
    if (resource.kind !== 'unknown') throw this.answers.chargeRefusal(resource, error);
    if (this.given(resource))
      this.clock.warn(`The input for ${show(resource.id)} under "inputs" is not used: ${error.message}.`);
    // Once more, for its word on what to do about it.
    await this.answers.need(resource, input);
    return usual[0] as Form;
  }

  /** A request counts as served even if its answer cannot be read. */
  private async refusalOf(resource: Resource, input: JsonObject): Promise<Refused | Denied | undefined> {
    try {
      await this.answers.ask(resource, input);
    } catch (error) {
      if (error instanceof Refused || error instanceof Denied) return error;
      if (!(error instanceof Unreadable)) throw error;
    }
    return undefined;
  }

  /** Reports having had to ask for less. A refused address type, cost type or optional member has a check of its own. */
  private settleOn(resource: Resource, form: Form, served: JsonObject, refusals: Refusal[]): Form {
    const alike = ({ costType, family, extras }: Form): boolean =>
      costType === form.costType && family === form.family && show(extras) === show(form.extras);
    const fuller = refusals.find((refusal) => alike(refusal.form));
    if (!fuller) return form;
    const { error, input } = fuller;
    const cause = error instanceof Denied ? error : this.answers.chargeRefusal(resource, error, input, served);
    if (form.smaller) this.answers.limits.set(resource, { served, cause });
    if (!(error instanceof Denied)) return form;
    this.clock.warn(`${error.message} We went on with smaller requests.`);
    return { ...form, denied: error };
  }

  private async candidates(resource: Resource, data: Data): Promise<Form[]> {
    if (resource.kind === 'unknown' && this.given(resource)) return [{}];
    const used = (await this.mapFor(resource, data))?.families ?? [];
    const named = [[], ['srcs'], ['dsts']].flatMap((path) => givenEndpoints(this.given(resource), ...path));
    const theirs = FAMILIES.filter((family) => named.some((endpoint) => endpoint.startsWith(family)));
    const families = [...new Set([...theirs, ...used, ...FAMILIES])];
    if (resource.accepts === MEDIA.networkMapFilter) {
      return [{}, { extras: { 'address-types': used } }, { extras: { 'address-types': [] } }];
    }
    if (resource.accepts === MEDIA.propertyParams) {
      const all = [...new Set(resource.properties)].slice(0, MOST_PIDS);
      if (all.length === 0) throw new Blocked('rfc7285/11.4.1.4/capabilities', resource.id);
      const lists = [all, ...(all.length > 1 ? all.map((property) => [property]) : [])];
      return lists.flatMap((properties) => families.map((family) => ({ properties, family })));
    }
    const costTypes = resource.kind === 'unknown' ? resource.costTypes : this.site.costTypesOf(resource);
    const byEndpoint = resource.accepts === MEDIA.endpointCostParams;
    if (costTypes.length === 0 || !(byEndpoint || resource.accepts === MEDIA.costMapFilter)) {
      throw new Untested(`We cannot make a request for ${resource.id}: give one under "inputs" in a --config file.`);
    }
    return costTypes.flatMap((costType) =>
      (byEndpoint ? families : [undefined]).flatMap((family) => [
        { costType, family },
        ...(resource.takesConstraints ? [{ costType, family, extras: { constraints: [] } }] : []),
      ]),
    );
  }

  private given(resource: Resource): JsonObject | undefined {
    return member(this.options.inputs, resource.id) as JsonObject | undefined;
  }

  private async build(resource: Resource, data: Data, form: Form): Promise<JsonObject> {
    const { costType, properties, family = 'ipv4', extras, smaller } = form;
    const given = this.given(resource);
    if (resource.kind === 'unknown' && given) return given;
    const random = new Random(this.options.seed, `sample ${resource.id}`);
    const type = costType && { 'cost-type': costTypeJson(costType) };
    if (resource.accepts === MEDIA.networkMapFilter || resource.accepts === MEDIA.costMapFilter) {
      const pids = await this.pidsFor(resource, data, random, costType);
      return { ...type, pids: cutDown(pids, smaller), ...extras };
    }
    const ours = someEndpoints(await this.mapFor(resource, data, properties), family, random);
    const endpoints = (...path: string[]): string[] => {
      const theirs = givenEndpoints(given, ...path).filter((text) => text.startsWith(`${family}:`));
      return theirs.length > 0 ? theirs : ours;
    };
    if (properties) return { properties, endpoints: cutDown(endpoints(), smaller) };
    return { ...type, endpoints: cutDown({ srcs: endpoints('srcs'), dsts: endpoints('dsts') }, smaller), ...extras };
  }

  /** What a filter answers when asked for everything. It stands in for a full map that we cannot have. */
  everything(filter: Resource): Promise<Answer | undefined> {
    const ask = (): Promise<Answer> =>
      this.answers.ask(filter, plainInput(filter.kind, { costType: filter.baseCostTypes[0] }));
    const answer = this.wholes.get(filter) ?? ask().catch(() => undefined);
    this.wholes.set(filter, answer);
    return answer;
  }

  /** Prefers PIDs about which the answer will have something to say. */
  private async pidsFor(resource: Resource, data: Data, random: Random, costType?: CostType): Promise<Selection> {
    const source = await unlessUntested(() => this.site.mapOf(resource));
    const full = source && (await unlessUntested(async () => intact(await data.current(source))));
    const own = full || resource.kind === 'unknown' ? undefined : await this.everything(resource);
    const groups = full?.map.groups ?? (own?.form === 'map' ? own.map.groups : undefined);
    const pids = [...(groups?.keys() ?? (own?.form === 'costs' ? own.costs.sources : []))].filter(isIdentifier);
    const known = new Set(pids);
    const preferring = (liked: string[]): string[] => {
      const chosen = liked.filter((pid) => known.has(pid));
      return mostOf(chosen.length > 0 ? chosen : pids, chosen.length || pids.length, random);
    };
    if (!costType) return preferring(pids.filter((pid) => groups?.get(pid)?.size));
    const costMap = source && this.site.fullCostMap(source, costType);
    const costs =
      own?.form === 'costs' ? own.costs : costMap && (await unlessUntested(() => data.sample(costMap)))?.costs;
    const srcs = preferring(costs?.sources.filter((src) => costs.hasRow(src)) ?? []);
    return { srcs, dsts: preferring([...new Set(srcs.flatMap((src) => costs?.row(src).map(({ dst }) => dst) ?? []))]) };
  }
}
