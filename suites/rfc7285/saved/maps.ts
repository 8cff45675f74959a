import type { Resource } from '../../../harness/index.ts';
import { flawOf, member, pointer, readableTags, show, stringsIn } from '../../../harness/index.ts';
import type { SavedAnswer, SavedMessage, SavedSession } from '../../../harness/saved/index.ts';
import { checkAnswer } from '../../../harness/saved/index.ts';
import { differenceAt } from '../checks/filters/network-map.ts';
import { isMap, type NetworkMap } from '../messages/network-map.ts';
import { filteredNetworkMap } from '../resources/filtered-network-map.ts';
import { networkMap } from '../resources/network-map.ts';

export function fitsMap(resource: Resource, { json }: SavedMessage): boolean {
  const id = member(json, 'meta', 'vtag', 'resource-id');
  if (resource.is(networkMap)) return resource.id === id;
  return !resource.is(filteredNetworkMap) || resource.uses.includes(String(id));
}

/** The full network map in the very version that an answer names, if that was saved too. */
export function mapNamedBy({ content }: SavedAnswer, session: SavedSession): NetworkMap | undefined {
  const [tag] = readableTags(content);
  const version = tag && session.versionNamed(tag)?.content;
  return isMap(version) && !version.damage ? version.map : undefined;
}

/** A list of nothing but unknown names may give everything, so only one with a known name limits an answer. */
export function limitOf(names: unknown, isKnown: (name: string) => boolean): (name: string) => boolean {
  const asked = new Set(stringsIn(names));
  return [...asked].some(isKnown) ? (name) => asked.has(name) : () => true;
}

async function judgeFull(answer: SavedAnswer, session: SavedSession): Promise<void> {
  const { exchange, resource, message } = answer;
  const doubt = exchange.guessed ? 'unless the map is a filtered one' : undefined;
  await checkAnswer(['rfc7285/11.2.2/no-overlap'], answer, session);
  if (!resource.standIn) await checkAnswer(['rfc7285/11.2.1.6/vtag'], answer, session);
  if (!message.isWhole) return;
  await session.findings.under({ doubt }, async () => {
    await checkAnswer(['rfc7285/11.2.2/complete'], answer, session);
    session.recordVersion(answer);
  });
}

function judgeFiltered(answer: SavedAnswer, map: NetworkMap, session: SavedSession): void {
  const { input, message } = answer;
  const full = mapNamedBy(answer, session);
  const recorder = session.recorderFor(message);
  if (!input) return;
  const families: string[] = (full ?? map).families;
  const wantsPid = limitOf(input.pids, (pid) => (full ?? map).groups.has(pid));
  const wantsType = limitOf(input['address-types'], (type) => families.includes(type));
  for (const [pid, group] of map.groups) {
    recorder.that('rfc7285/11.3.1.6/only-asked-pids', wantsPid(pid), () => ({
      message: `the answer has the PID ${show(pid)}, which was not asked for`,
      path: pointer(['network-map', pid]),
    }));
    for (const type of group.keys()) {
      recorder.that('rfc7285/11.3.1.6/only-asked-types', wantsType(type), () => ({
        message: `the answer has ${type} prefixes, which were not asked for`,
        path: pointer(['network-map', pid, type]),
      }));
    }
  }
  if (!full || map.damage || !message.isWhole) return;
  const named = (names: unknown, all: string[]): string[] => (stringsIn(names).length > 0 ? stringsIn(names) : all);
  const pids = named(input.pids, full.pids).filter((pid) => full.groups.has(pid));
  const types = named(input['address-types'], families).filter((type) => families.includes(type));
  const difference = differenceAt(pids, types, full, map);
  if (difference) recorder.fail('rfc7285/11.3.1.6/matches-full-map', flawOf(difference, 'against the full map'));
}

export async function judgeMap(answer: SavedAnswer, session: SavedSession): Promise<void> {
  const { resource, content } = answer;
  if (resource.is(networkMap)) await judgeFull(answer, session);
  if (resource.is(filteredNetworkMap) && isMap(content)) judgeFiltered(answer, content.map, session);
}
