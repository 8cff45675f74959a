import type { Client } from '../http/client.ts';
import { isSuccess, type Reply } from '../http/messages.ts';
import { judgeMediaType, parseBody } from '../messages/body.ts';
import { repeatedWithin } from '../messages/data-member.ts';
import { MEDIA } from '../messages/media-types.ts';
import { messageIn } from '../messages/meta.ts';
import type { Options } from '../options.ts';
import { Audit } from '../verdicts/expect.ts';
import { Ledger } from '../verdicts/ledger.ts';
import { Aborted, Blocked, OverLimit, Refused, Untested } from '../verdicts/outcomes.ts';
import { costTypesIn, entriesIn } from './entries.ts';
import { MOST_GUESSED } from './guessing/capabilities.ts';
import { identify, isPuzzling } from './guessing/kind.ts';
import { refusalOf, requestFor } from './requests.ts';
import { type Directory, Resource } from './resource.ts';
import { fetchRoot, ROOT } from './root.ts';
import { Site } from './site.ts';

/** IRDs are read in batches, so that a limit is met before all of a wide level is in memory. */
const AT_ONCE = 16;

function readDirectory(name: string, reply: Reply, ledger: Ledger): Directory {
  const audit = new Audit(ledger, name, () => reply.evidence);
  audit.pass('rfc7285/9.2.2/serves-get');
  judgeMediaType(reply, MEDIA.directory, audit, 'rfc7285/8.3.3/media-type');
  const parsed = parseBody(reply.body, audit);
  const json = messageIn(parsed.json, audit);
  const repeatedIds = repeatedWithin('resources', parsed.repeated).flatMap((keys) => (keys.length === 1 ? keys : []));
  const { url, evidence } = reply;
  return { name, url, json, entries: entriesIn(json), costTypes: costTypesIn(json), repeatedIds, evidence };
}

async function fetchLinked(link: Resource, client: Client, ledger: Ledger): Promise<Directory | Untested> {
  const audit = new Audit(ledger, link.id);
  try {
    const reply = await client.send(requestFor(link), audit);
    if (!isSuccess(reply)) throw refusalOf(reply, link.id);
    return readDirectory(link.id, reply, ledger);
  } catch (error) {
    if (error instanceof Refused) return audit.fatal('rfc7285/9.2.2/serves-get', error.flaw);
    if (!(error instanceof Untested)) throw error;
    audit.untested('rfc7285/9.2/directory', error.message);
    return error;
  }
}

/** Adds an IRD and its entries to the site, and gives the entries that link to other IRDs. */
async function enter(site: Site, directory: Directory, client: Client): Promise<Resource[]> {
  site.directories.push(directory);
  if (!directory.entries) site.partial ??= new Blocked('rfc7285/9.2/directory', directory.name);
  const resources = Object.entries(directory.entries ?? {}).map(([id, entry]) => new Resource(id, entry, directory));
  for (const resource of resources) site.add(resource);
  for (const resource of resources) {
    if (site.guessed >= MOST_GUESSED || !isPuzzling(resource, site)) continue;
    site.guessed++;
    await identify(resource, site, client);
  }
  return resources.filter((resource) => resource.is('directory'));
}

function limitMet(site: Site, followed: number, { maxDirectories }: Options): string | undefined {
  if (followed + 1 >= maxDirectories) return `${maxDirectories} IRDs`;
  const entries = 20 * Math.max(1000, maxDirectories);
  return site.entries.length > entries ? `${entries} IRD entries` : undefined;
}

/** Reads the root IRD and every IRD that it leads to. */
export async function discover(options: Options, client: Client, ledger: Ledger): Promise<Site> {
  const site = new Site();
  const root = readDirectory(ROOT, await fetchRoot(options, client, new Audit(ledger, ROOT)), ledger);
  const visited = new Set([new URL(options.url), root.url].map((url) => client.origins.key(url)));
  const isNew = (url: URL): boolean => visited.size < visited.add(client.origins.key(url)).size;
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
    const read = await Promise.all(batch.map((link) => fetchLinked(link, client, ledger)));
    for (const [at, directory] of read.entries()) {
      if (directory instanceof Untested) site.partial ??= directory;
      else if (
        client.origins.key(directory.url) === client.origins.key((batch[at] as Resource).url) ||
        isNew(directory.url)
      ) {
        for (const link of await enter(site, directory, client)) if (isFresh(link)) queue.push(link);
      }
    }
  }
  return site;
}

/** Reads the IRDs again, judging nothing. */
export function rediscover(options: Options, client: Client): Promise<Site> {
  return discover(options, client, new Ledger()).catch((error) => {
    throw error instanceof Aborted ? new Untested(error.message) : error;
  });
}
