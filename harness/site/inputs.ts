import { formatEndpoint, parseEndpoint } from '../addresses/ip.ts';
import { isObject, type JsonObject, member, show } from '../json/values.ts';
import type { Resource } from './resource.ts';
import type { Site } from './site.ts';

const endpointIn = (text: unknown): string | undefined => {
  const address = typeof text === 'string' ? parseEndpoint(text) : undefined;
  return address && formatEndpoint(address);
};

/** The endpoints that the user's input has at `path`, in canonical spelling. */
export function givenEndpoints(input: unknown, ...path: string[]): string[] {
  const list = member(input, 'endpoints', ...path);
  return Array.isArray(list) ? [...new Set(list.flatMap((text) => endpointIn(text) ?? []))] : [];
}

function troubleWithEndpoints(resource: Resource, input: JsonObject): string | undefined {
  const paths = resource.is('endpoint-cost') ? [['srcs'], ['dsts']] : [[]];
  const lists = paths.map((path) => member(input, 'endpoints', ...path)).filter(Array.isArray);
  const shape = resource.is('endpoint-cost') ? '{"endpoints":{"srcs":[…],"dsts":[…]}}' : '{"endpoints":[…]}';
  if (lists.flat().length === 0) return `is not used: we take only endpoints from it, as in ${shape}`;
  const bad = lists.flat().filter((text) => endpointIn(text) === undefined);
  return bad.length > 0 ? `has ${show(bad)}, which we leave out: an endpoint looks like "ipv4:192.0.2.1"` : undefined;
}

function troubleWith(id: string, input: unknown, site: Site): string | undefined {
  const resource = site.find(id);
  if (!resource) return 'is not used: no IRD lists a resource with that ID';
  if (!resource.accepts) return 'is not used: that resource takes no input';
  if (!isObject(input)) return 'is not used: it is no JSON object';
  if (resource.is('endpoint-property', 'endpoint-cost')) return troubleWithEndpoints(resource, input);
  if (resource.kind !== 'unknown') return 'is not used: we make the requests for that kind of resource ourselves';
  const carried = site.all('update-stream').some(({ uses }) => uses.includes(id));
  return carried ? undefined : 'is not used: we do not judge that kind of resource, and no update stream carries it';
}

/** A warning for each configured input that we cannot use, or not all of. */
export function unusableInputs(site: Site, inputs: Record<string, unknown>): string[] {
  return Object.entries(inputs).flatMap(([id, input]) => {
    const trouble = troubleWith(id, input, site);
    return trouble ? `The input for ${show(id)} under "inputs" ${trouble}.` : [];
  });
}
