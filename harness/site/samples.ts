import { FAMILIES, type Family } from '../addresses/ip.ts';
import { type JsonObject, member, stringsIn } from '../json/values.ts';
import { mapOfPid } from '../messages/endpoints.ts';
import { MEDIA } from '../messages/media-types.ts';
import { type CostType, costTypeJson } from '../messages/meta.ts';
import type { NetworkMap } from '../messages/network-map.ts';
import type { Options } from '../options.ts';
import { Random } from '../random.ts';
import { Blocked, Refused, Untested, unlessUntested } from '../verdicts/outcomes.ts';
import { someEndpoints } from './addresses.ts';
import type { Answers } from './answers.ts';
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
  private readonly forms = new Map<Resource, Promise<Form>>();

  constructor(site: Site, answers: Answers, options: Options) {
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
    return map?.is('network-map') ? (await unlessUntested(() => data.sample(map)))?.map : undefined;
  }

  private async findForm(resource: Resource, data: Data): Promise<Form> {
    const forms = await this.candidates(resource, data);
    for (const form of forms.slice(0, MOST_FORMS)) {
      try {
        await this.answers.ask(resource, await this.build(resource, data, form));
        return form;
      } catch (error) {
        if (!(error instanceof Refused)) throw error;
      }
    }
    // Once more, this time so that the refusal is charged.
    await this.answers.need(resource, await this.build(resource, data, forms[0] as Form));
    return forms[0] as Form;
  }

  private async candidates(resource: Resource, data: Data): Promise<Form[]> {
    if (resource.kind === 'unknown' && this.given(resource)) return [{}];
    const used = (await this.mapFor(resource, data))?.families ?? [];
    const families = [...new Set([...used, ...FAMILIES])];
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
    const { costType, properties, family = 'ipv4', extras } = form;
    const given = this.given(resource);
    if (resource.kind === 'unknown' && given) return given;
    const random = new Random(this.options.seed, `sample ${resource.id}`);
    const type = costType && { 'cost-type': costTypeJson(costType) };
    if (resource.accepts === MEDIA.networkMapFilter || resource.accepts === MEDIA.costMapFilter) {
      const pids = await unlessUntested(() => this.pidsFor(resource, data, random, costType));
      return { ...type, pids: pids ?? (type ? { srcs: [], dsts: [] } : []), ...extras };
    }
    const ours = someEndpoints(await this.mapFor(resource, data, properties), family, random);
    const endpoints = (...path: string[]): string[] => {
      const theirs = stringsIn(member(given, 'endpoints', ...path)).filter((text) => text.startsWith(`${family}:`));
      return theirs.length > 0 ? theirs : ours;
    };
    if (properties) return { properties, endpoints: endpoints() };
    return { ...type, endpoints: { srcs: endpoints('srcs'), dsts: endpoints('dsts') }, ...extras };
  }

  /** Prefers PIDs about which the answer will have something to say. */
  private async pidsFor(resource: Resource, data: Data, random: Random, costType?: CostType): Promise<unknown> {
    const source = this.site.mapOf(resource);
    const { map } = await data.current(source);
    const { pids } = map;
    const preferring = (liked: string[]): string[] => {
      const known = liked.filter((pid) => map.groups.has(pid));
      return mostOf(known.length > 0 ? known : pids, known.length || pids.length, random);
    };
    if (!costType) return preferring(pids.filter((pid) => map.groups.get(pid)?.size));
    const costMap = this.site.fullCostMap(source, costType);
    const costs = costMap && (await unlessUntested(() => data.sample(costMap)))?.costs;
    const srcs = preferring(costs?.sources.filter((src) => costs.hasRow(src)) ?? []);
    return { srcs, dsts: preferring([...new Set(srcs.flatMap((src) => costs?.row(src).map(({ dst }) => dst) ?? []))]) };
  }
}
