import { isObject, jsonDifference, type Kind, member, type Resource } from '../../../harness/index.ts';
import { MEDIA } from '../messages/media-types.ts';
import { type JsonContent, kind } from './kind.ts';

/** We cannot tell which differences in the "meta" of an unknown type, or of its parts, are lawful. */
function withoutMeta(json: unknown, depth = 2): unknown {
  if (depth === 0 || !isObject(json)) return json;
  const kept = Object.entries(json).filter(([key]) => key !== 'meta');
  return Object.fromEntries(
    kept.map(([key, value]) => [key, withoutMeta(value, Object.hasOwn(json, 'meta') ? 0 : depth - 1)]),
  );
}

/** A kind that takes the same requests, which we then borrow. */
function lenderFor({ accepts, site }: Resource): Kind | undefined {
  return site.knownKinds.find((each) => each.accepts === accepts && each.members.length > 0);
}

/** For an entry that no RFC of ours defines. We ask it only to compare its copies, and judge only its JSON. */
export const unknownKind: Kind<JsonContent> = {
  ...kind({ name: 'unknown', mediaType: '', dataMember: '', rules: [], read: (data) => ({ data, tags: [] }) }),
  unknown: true,
  read: (data) => ({ data, tags: [] }),
  differs: (expected, actual) => jsonDifference(withoutMeta(expected.data), withoutMeta(actual.data)),
  valueAt: ({ data }, path) => String(JSON.stringify(member(data, ...path))),
  choices: (resource, sources) => (sources.given ? [{}] : (lenderFor(resource)?.choices(resource, sources) ?? [])),
  async requests(resource, sources, choices) {
    if (sources.given) return [sources.given];
    return (await lenderFor(resource)?.requests(resource, sources, choices))?.slice(0, 1) ?? [];
  },
  requestsAbout(resource, sample, focus) {
    // With no PIDs named, a filter of an unknown type could answer with far more than the sample did.
    const lender = resource.accepts === MEDIA.costMapFilter ? undefined : lenderFor(resource);
    return lender?.requestsAbout(resource, sample, focus).slice(0, 1) ?? [sample];
  },
  troubleWithInput(_input, { id, site }) {
    const carried = site.resources.some(({ kind, uses }) => (kind.streamRule || kind.carrier) && uses.includes(id));
    return carried ? undefined : 'is not used: we do not judge that kind of resource, and no update stream carries it';
  },
};
