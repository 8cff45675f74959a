import type { Client } from '../http/client.ts';
import { judgeMediaType } from '../http/judge.ts';
import { isSuccess, type Reply } from '../http/messages.ts';
import { directoryIn } from '../resources/directory.ts';
import type { Protocol } from '../resources/protocol.ts';
import { refusalOf } from '../resources/refusal.ts';
import { type Directory, Resource } from '../resources/resource.ts';
import { Site } from '../resources/site.ts';
import type { Options } from '../runtime/options.ts';
import { Observations } from '../verdicts/observations.ts';
import { Aborted, Blocked, OverLimit, Refused, Untested } from '../verdicts/outcomes.ts';
import { Recorder } from '../verdicts/recorder.ts';
import { MOST_GUESSED } from './guess-capabilities.ts';
import { identify, isPuzzling } from './guess-kind.ts';
import { fetchRoot, ROOT } from './root.ts';

/** IRDs are read in batches, so that a limit is met before all of a wide level is in memory. */
const AT_ONCE = 16;

function readDirectory(name: string, reply: Reply, protocol: Protocol, observations: Observations): Directory {
  const { rules, directory: kind } = protocol;
  const recorder = new Recorder(observations, name, () => reply.evidence);
  recorder.pass(rules.servesGet);
  judgeMediaType(reply, kind.mediaType, recorder, rules.mediaType);
  return directoryIn(name, reply, protocol, recorder);
}

async function fetchLinked(link: Resource, client: Client, observations: Observations): Promise<Directory | Untested> {
  const { protocol } = link.site;
  const recorder = new Recorder(observations, link.id);
  try {
    const reply = await client.send(client.requestFor(link), recorder);
    if (!isSuccess(reply)) throw refusalOf(reply, link.id);
    return readDirectory(link.id, reply, protocol, observations);
  } catch (error) {
    if (error instanceof Refused) return recorder.fatal(protocol.rules.servesGet, error.flaw);
    if (!(error instanceof Untested)) throw error;
    recorder.untested(protocol.rules.directory, error.message);
    return error;
  }
}

/** Adds an IRD and its entries to the site, and gives the entries that link to other IRDs. */
async function enter(site: Site, directory: Directory, client: Client): Promise<Resource[]> {
  site.directories.push(directory);
  if (!directory.entries) site.partial ??= new Blocked(site.protocol.rules.directory, directory.name);
  const resources = Object.entries(directory.entries ?? {}).map(
    ([id, entry]) => new Resource(id, entry, directory, site),
  );
  for (const resource of resources) site.add(resource);
  for (const resource of resources) {
    if (site.guessed >= MOST_GUESSED || !isPuzzling(resource)) continue;
    site.guessed++;
    await identify(resource, client);
  }
  return resources.filter((resource) => resource.is(site.protocol.directory));
}

function limitMet(site: Site, followed: number, { maxDirectories }: Options): string | undefined {
  if (followed + 1 >= maxDirectories) return `${maxDirectories} IRDs`;
  const entries = 20 * Math.max(1000, maxDirectories);
  return site.entries.length > entries ? `${entries} IRD entries` : undefined;
}

/** Reads the root IRD and every IRD that it leads to. */
export async function discover(
  protocol: Protocol,
  options: Options,
  client: Client,
  observations: Observations,
): Promise<Site> {
  const site = new Site(protocol);
  const reply = await fetchRoot(protocol, options, client, new Recorder(observations, ROOT));
  const root = readDirectory(ROOT, reply, protocol, observations);
  const visited = new Set([new URL(options.url), root.url].map((url) => client.origins.key(url)));
  const isNew = (url: URL): boolean => {
    const known = visited.has(client.origins.key(url));
    visited.add(client.origins.key(url));
    return !known;
  };
  const isFresh = ({ location }: Resource): boolean => !(location instanceof URL) || isNew(location);
  const queue = (await enter(site, root, client)).filter(isFresh);
  for (let next = 0; next < queue.length; ) {
    const limit = limitMet(site, next, options);
    if (limit) {
      site.partial = new OverLimit(`The server links more than our limit of ${limit} (--max-irds).`);
      break;
    }
    const batch = queue.slice(next, Math.min(next + AT_ONCE, options.maxDirectories - 1));
    next += batch.length;
    const read = await Promise.all(batch.map((link) => fetchLinked(link, client, observations)));
    for (const [at, directory] of read.entries()) {
      if (directory instanceof Untested) {
        site.partial ??= directory;
        continue;
      }
      const redirected = client.origins.key(directory.url) !== client.origins.key((batch[at] as Resource).url);
      if (redirected && !isNew(directory.url)) continue;
      for (const link of await enter(site, directory, client)) if (isFresh(link)) queue.push(link);
    }
  }
  return site;
}

/** Reads the IRDs again, judging nothing. */
export function rediscover({ protocol }: Site, options: Options, client: Client): Promise<Site> {
  return discover(protocol, options, client, new Observations()).catch((error) => {
    throw error instanceof Aborted ? new Untested(error.message) : error;
  });
}
