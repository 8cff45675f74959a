// Finds the resource and the kind of each exchange.
import { headerValues } from '../http/messages.ts';
import { isObject } from '../json/values.ts';
import type { Kind } from '../resources/kind.ts';
import type { Resource } from '../resources/resource.ts';
import type { Site } from '../resources/site.ts';
import { isSamePlace } from './directories.ts';
import type { SavedMessage, SavedPair } from './message.ts';
import { knownKinds, recognise } from './recognise.ts';
import type { SavedExchange } from './rules.ts';
import type { SavedSession } from './session.ts';

/** Those that pass, or all if none does. */
function preferring<T>(items: T[], passes: (item: T) => boolean): T[] {
  const passing = items.filter(passes);
  return passing.length > 0 ? passing : items;
}

const indexes = new WeakMap<Site, Map<string, Resource[]>>();

export function entriesAt(url: URL, site: Site): Resource[] {
  let byPath = indexes.get(site);
  if (!byPath) {
    byPath = new Map();
    for (const resource of site.resources) {
      const key = resource.location instanceof URL ? resource.url.pathname + resource.url.search : '';
      if (!byPath.get(key)?.push(resource)) byPath.set(key, [resource]);
    }
    indexes.set(site, byPath);
  }
  return byPath.get(url.pathname + url.search)?.filter((resource) => isSamePlace(resource.url, url)) ?? [];
}

const takesPost = ({ saved }: SavedMessage): boolean => (saved.method ?? 'POST') === 'POST';

function entryByUrl(url: URL, { request, response }: SavedPair, site: Site): Resource | undefined {
  let entries = entriesAt(url, site);
  if (request) entries = preferring(entries, ({ accepts }) => Boolean(accepts) === takesPost(request));
  entries = preferring(entries, ({ accepts }) => accepts === request?.mediaType);
  entries = preferring(entries, ({ mediaType }) => mediaType === response?.mediaType);
  return entries.length === 1 ? entries[0] : undefined;
}

/** With no URL, an entry is taken only if no other could be meant, or if the others only filter it. */
function entryByContent(
  kinds: Kind[],
  { response }: SavedPair,
  site: Site,
  session: SavedSession,
): Resource | undefined {
  const all = site.partial ? [] : site.all(...kinds);
  const fits = (resource: Resource): boolean =>
    !response || session.rules.every((rules) => rules.fits?.(resource, response) ?? true);
  const entries = preferring(preferring(all, fits), ({ accepts }) => !accepts);
  return entries.length === 1 ? entries[0] : undefined;
}

/** The kinds of which it could be an answer, by its media type or else by its members. */
export function kindsAnswering(response: SavedMessage, session: SavedSession): Kind[] {
  const kinds = knownKinds(session);
  const told = kinds.find(({ name }) => name === response.saved.type);
  const chosen = told ?? session.rules.map((rules) => rules.kindOf?.(response)).findLast(Boolean);
  if (chosen) return [chosen];
  const byType = kinds.filter(({ mediaType }) => mediaType === response.mediaType);
  if (byType.length > 0 || response.isEmpty) return response.isMultipart ? [] : byType;
  const [only, ...others] = recognise(response, session);
  return others.length > 0 ? [] : kinds.filter(({ mediaType }) => mediaType === only?.mediaType);
}

function kindsAskedBy(request: SavedMessage, session: SavedSession): Kind[] {
  const kinds = knownKinds(session);
  if (!takesPost(request)) return [];
  const byType = kinds.filter(({ accepts }) => accepts && accepts === request.mediaType);
  const [only, ...others] = byType.length > 0 || request.isEmpty ? [] : recognise(request, session);
  const byMembers = kinds.filter(({ accepts }) => accepts && accepts === only?.mediaType && others.length === 0);
  const accepted = headerValues(request.saved.headers ?? [], 'accept').join();
  return preferring([...byType, ...byMembers], ({ mediaType }) => accepted.includes(mediaType));
}

function kindsOf({ request, response }: SavedPair, session: SavedSession): Kind[] {
  const answering = response ? kindsAnswering(response, session) : [];
  if (!request) {
    // Only a filter is asked for the forms of later RFCs.
    const isAsked = (kind: Kind): boolean => session.impliedInput(kind, response as SavedMessage) !== undefined;
    return preferring(answering, (kind) => Boolean(kind.accepts) && isAsked(kind));
  }
  if (!takesPost(request)) return preferring(answering, ({ accepts }) => !accepts);
  const asked = kindsAskedBy(request, session);
  const both = answering.filter(({ accepts }) => asked.some((kind) => kind.accepts === accepts));
  if (both.length > 0) return both;
  // An extension can take the input of a kind that we know, and answer in a type of its own.
  const foreign = answering.length === 0 && /^multipart\/|\/alto-(?!error)/.test(response?.mediaType ?? '');
  if (asked.length > 0) return foreign ? [] : asked;
  return preferring(answering, ({ accepts }) => Boolean(accepts));
}

function exchangeOf(pair: SavedPair, site: Site, session: SavedSession): SavedExchange {
  const url = pair.request?.saved.url ?? pair.response?.saved.url;
  const listed = url && entryByUrl(url, pair, site);
  if (listed) return { ...pair, site, resource: listed, kind: listed.kind };
  const kinds = kindsOf(pair, session);
  const resource = url ? undefined : entryByContent(kinds, pair, site, session);
  const kind = resource?.kind ?? kinds[0];
  const rivals = resource ? site.all(...kinds).map((each) => each.kind) : kinds;
  return { ...pair, site, resource, kind, guessed: rivals.some((rival) => rival !== kind) };
}

function redirectOf({ request, response }: SavedExchange): URL | undefined {
  const { status = 0, headers = [] } = response?.saved ?? {};
  const [location] = status >= 300 && status < 400 ? headerValues(headers, 'location') : [];
  const from = request?.saved.url;
  return location !== undefined && from && URL.canParse(location, from.href) ? new URL(location, from) : undefined;
}

/** A request that follows a redirect is about the resource, and after a 303 the input, of the one before. */
export function exchangesOf(pairs: SavedPair[], sites: Site[], session: SavedSession): SavedExchange[] {
  const redirected = new Map<string, SavedExchange[]>();
  const keyOf = (url: URL): string => url.pathname + url.search;
  return pairs.map((pair, at) => {
    const { request } = pair;
    const site = sites[at] as Site;
    const earlier = request?.saved.url && redirected.get(keyOf(request.saved.url))?.shift();
    const exchange = earlier
      ? { ...earlier, ...pair, redirectedFrom: earlier, kind: earlier.kind ?? kindsOf(pair, session)[0] }
      : exchangeOf(pair, site, session);
    if (request && exchange.kind && takesPost(request)) exchange.input = inputIn(request, session);
    const target = redirectOf(exchange);
    if (target && !redirected.get(keyOf(target))?.push(exchange)) redirected.set(keyOf(target), [exchange]);
    return exchange;
  });
}

function inputIn(request: SavedMessage, { setup }: SavedSession): SavedExchange['input'] {
  const json = request.saved.content.text.length > setup.maxBodyBytes ? undefined : request.json;
  return isObject(json) ? json : undefined;
}
