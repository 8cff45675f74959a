// Makes sites of the IRDs among saved messages.
import { isObject, member } from '../json/values.ts';
import { directoryIn } from '../resources/directory.ts';
import { type Directory, Resource } from '../resources/resource.ts';
import { Site } from '../resources/site.ts';
import { Untested } from '../verdicts/outcomes.ts';
import { judgeContentType } from './answers.ts';
import { NOWHERE, type SavedMessage, type SavedPair } from './message.ts';
import type { SavedSession } from './session.ts';

interface SavedDirectory {
  directory: Directory;
  message: SavedMessage;
}

const hostOf = ({ host }: URL): string => host.replace(/^(localhost|\[::1\])(?=:|$)/, '127.0.0.1');

/** The scheme is left aside, since a request line does not show it. */
export function isSamePlace(a: URL, b: URL): boolean {
  const anywhere = [a.host, b.host].includes(NOWHERE.host);
  return a.pathname === b.pathname && a.search === b.search && (anywhere || hostOf(a) === hostOf(b));
}

export function holdsDirectory({ response }: SavedPair, { protocol }: SavedSession): boolean {
  const { status = 200 } = response?.saved ?? {};
  if (!response || status < 200 || status >= 300 || response.isEmpty) return false;
  if (response.mediaType === protocol.directory.mediaType) return true;
  if (protocol.kinds.some(({ mediaType }) => mediaType === response.mediaType)) return false;
  const entries = member(response.json, protocol.directory.dataMember);
  return isObject(entries) && Object.values(entries).some((entry) => member(entry, 'media-type') !== undefined);
}

async function read({ request, response }: SavedPair, session: SavedSession): Promise<SavedDirectory | undefined> {
  const { protocol } = session;
  const message = response as SavedMessage;
  const url = request?.saved.url ?? message.saved.url ?? NOWHERE;
  const name = url === NOWHERE ? 'the IRD' : `the IRD at ${url.pathname}`;
  await judgeContentType(message, protocol.directory.mediaType, session);
  const directory = await session.read(message, (body, recorder) =>
    directoryIn(name, { url, body, evidence: message.evidence }, protocol, recorder),
  );
  return directory && { directory, message };
}

/** The root comes first: the first IRD to which no other links. */
function siteOf(saved: SavedDirectory[], { protocol }: SavedSession): Site {
  const site = new Site(protocol);
  const entries = saved.map(({ directory }) =>
    Object.entries(directory.entries ?? {}).map(([id, entry]) => new Resource(id, entry, directory, site)),
  );
  const links = entries.flat().filter((resource) => resource.is(protocol.directory));
  const paths = new Set(saved.map(({ directory }) => directory.url.pathname));
  const linked = new Set(links.map(({ location }) => location instanceof URL && location.pathname));
  const isLinked = (at: number): boolean =>
    saved[at]?.directory.url === NOWHERE
      ? links.length > 0 && !entries[at]?.some((resource) => resource.is(protocol.directory))
      : linked.has(saved[at]?.directory.url.pathname ?? '');
  const order = [...saved.keys()];
  const root = order.find((at) => !isLinked(at)) ?? 0;
  for (const at of saved.length > 0 ? [root, ...order.filter((each) => each !== root)] : []) {
    site.directories.push((saved[at] as SavedDirectory).directory);
    for (const resource of entries[at] ?? []) site.add(resource);
  }
  const absent = links.filter(({ location }) => !(location instanceof URL && paths.has(location.pathname)));
  const nameless = site.directories.slice(1).filter(({ url }) => url === NOWHERE);
  const cut = saved.some(({ message, directory }) => !message.isWhole || !directory.entries);
  if (saved.length === 0 || cut || absent.length > nameless.length)
    site.partial = new Untested('Not all of the IRDs were saved.');
  return site;
}

/** Reads and judges the IRDs, and gives the site of each pair. An IRD that comes again with other content starts a new one. */
export async function sitesFor(pairs: SavedPair[], session: SavedSession): Promise<Site[]> {
  const eras: Map<unknown, SavedDirectory>[] = [new Map()];
  const eraOf: number[] = [];
  let usedSinceChange = false;
  for (const pair of pairs) {
    const saved = holdsDirectory(pair, session) ? await read(pair, session) : undefined;
    if (saved) {
      const latest = eras.at(-1) as Map<unknown, SavedDirectory>;
      const key = saved.directory.url === NOWHERE ? saved : saved.directory.url.href;
      const before = latest.get(key)?.message.saved.content.text;
      const changed = before !== undefined && before !== saved.message.saved.content.text;
      if (changed && usedSinceChange) eras.push(new Map(latest));
      if (changed) usedSinceChange = false;
      if (changed || before === undefined) eras.at(-1)?.set(key, saved);
    } else usedSinceChange = true;
    eraOf.push(eras.length - 1);
  }
  const sites: Site[] = [];
  for (const era of eras) {
    const saved = [...era.values()];
    const site = siteOf(saved, session);
    const messages = saved.map(({ message }) => message);
    for (const rules of saved.length > 0 ? session.rules : []) await rules.judgeDirectories?.(site, messages, session);
    sites.push(site);
  }
  return eraOf.map((era) => sites[era] as Site);
}
