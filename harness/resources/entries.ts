// Reads an IRD as leniently as possible. The checks judge what was really written.

import { asObject, asStrings, misplaced, unwrapped } from '../json/salvage.ts';
import { isObject, type JsonObject, member } from '../json/values.ts';
import type { Kind } from './kind.ts';

const isEntry = (value: unknown): boolean =>
  typeof member(value, 'uri') === 'string' || typeof member(value, 'media-type') === 'string';
const holdsEntries = (value: unknown): value is JsonObject => isObject(value) && Object.values(value).some(isEntry);

/** Entries in an array, each of which carries its own ID. */
function keyedById(list: unknown): JsonObject | undefined {
  if (!Array.isArray(list)) return undefined;
  const idOf = (entry: unknown): unknown =>
    member(entry, 'resource-id') ?? member(entry, 'id') ?? member(entry, 'name');
  const pairs = list.flatMap((entry) => (typeof idOf(entry) === 'string' ? [[idOf(entry), entry]] : []));
  return Object.fromEntries(pairs);
}

/** The entries of an IRD by ID, also where "resources" is misnamed, mistyped or nested twice. */
export function entriesIn(ird: unknown): JsonObject | undefined {
  const given = member(ird, 'resources');
  const inner = member(given, 'resources');
  if (isObject(given)) return !isEntry(inner) && holdsEntries(inner) ? inner : given;
  return [asObject(given), keyedById(given), ...Object.values(isObject(ird) ? ird : {})].find(holdsEntries);
}

/** A member of the "meta" of an IRD. */
export function metaMember(ird: unknown, name: string): unknown {
  const meta = asObject(member(ird, 'meta'));
  return member(meta, name) ?? misplaced(meta, name) ?? misplaced(ird, name);
}

function capabilitiesIn(entry: JsonObject, kinds: Kind[]): JsonObject {
  const required = kinds.flatMap((kind) => kind.entry.capability?.name ?? []);
  const given = asObject(member(entry, 'capabilities'));
  const places = [given, member(given, 'capabilities'), entry, ...Object.values(entry)].filter(isObject);
  const found = places.find((place) => required.some((name) => Object.hasOwn(place, name)));
  const capabilities = { ...(found ?? given) };
  // A lawful entry of these kinds has one of them, so a similar name here is no extension.
  for (const name of found ? [] : required) capabilities[name] = misplaced(given, name);
  for (const name of kinds.flatMap((kind) => kind.entry.switches ?? [])) {
    const [text] = [capabilities[name]].flat().map(String);
    if (/^(true|false|1|0)$/i.test(text ?? '')) capabilities[name] = /^(true|1)$/i.test(text ?? '');
  }
  return capabilities;
}

export interface EntryMembers {
  uri?: string;
  mediaType?: string;
  accepts?: string;
  uses: string[];
  capabilities: JsonObject;
}

export function membersOfEntry(id: string, given: unknown, kinds: Kind[]): EntryMembers {
  const object = asObject(given);
  const entry = (isEntry(object) ? object : asObject(unwrapped(object, id))) ?? { uri: given };
  const texts = Object.values(entry).filter((value) => typeof value === 'string');
  const required = (name: string, fits: (text: string) => boolean): string | undefined =>
    asStrings(member(entry, name) ?? misplaced(entry, name))[0] ?? texts.find(fits);
  return {
    uri: required('uri', (text) => /^(https?:\/)?\//.test(text)),
    mediaType: required('media-type', (text) => kinds.some(({ mediaType }) => mediaType === text)),
    accepts: asStrings(member(entry, 'accepts')).find(Boolean),
    uses: asStrings(member(entry, 'uses')),
    capabilities: capabilitiesIn(entry, kinds),
  };
}
