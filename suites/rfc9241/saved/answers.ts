import type { Answer, Recorder } from '../../../harness/index.ts';
import { pointer, readableTags, show } from '../../../harness/index.ts';
import type { SavedAnswer, SavedSession } from '../../../harness/saved/index.ts';
import { checkAnswer, checkTags } from '../../../harness/saved/index.ts';
import { judgeSavedTags, mapNamedBy } from '../../rfc7285/saved/index.ts';
import { type Advertisement, DEPENDENT_VTAGS, MAP_TAG, pidsIn } from '../messages/advertisement.ts';
import type { Capability } from '../messages/capabilities.ts';
import { FilterComparison, ONLY_MATCHES } from '../messages/filtering.ts';
import { entriesIn } from '../messages/requests.ts';
import { ADVERTISEMENTS } from '../resources/filtered-advertisement.ts';

const KNOWN_PIDS = 'rfc9241/4.1/known-pids';

const isAdvertisement = ({ resource }: SavedAnswer): boolean => resource.is(...ADVERTISEMENTS);
const versionOf = ({ versionOf: id, ownTag }: Advertisement): string => JSON.stringify([id, ownTag]);

/** An answer that was saved with neither its request nor its entry may be a filtered one. */
function isFull({ exchange, resource, input, message, content }: SavedAnswer): boolean {
  const isUnfiltered = input ? entriesIn(input).length === 0 : !resource.accepts && !exchange.guessed;
  return isUnfiltered && message.isWhole && !content.damage && content.ownTag !== undefined;
}

const fullVersions = new WeakMap<SavedSession, Map<string, Advertisement>>();

function fullVersionOf(filtered: Advertisement, session: SavedSession): Advertisement | undefined {
  let versions = fullVersions.get(session);
  if (!versions) {
    const full = session.answers.filter((answer) => isAdvertisement(answer) && isFull(answer));
    // The answer of the full resource has the last word.
    const contents = full
      .toSorted((a, b) => Number(!a.input) - Number(!b.input))
      .map(({ content }) => content as Answer<Advertisement>);
    versions = new Map(contents.map((content) => [versionOf(content), content]));
    fullVersions.set(session, versions);
  }
  return versions.get(versionOf(filtered));
}

/** An object can be a piece of one that matches, so with no full advertisement only its type can be judged. */
function judgeTypes({ objects }: Advertisement, entries: Capability[], recorder: Recorder): void {
  const asked = new Set(entries.map(({ type }) => type));
  const strays = objects.filter(({ sound, capability }) => sound && !asked.has(capability.type));
  recorder.rule(ONLY_MATCHES).none(strays, ({ capability, path }) => ({
    message: `the answer has an object of the type ${show(capability.type)}, which was not asked for`,
    path: pointer(path),
  }));
}

function judgeFiltered(content: Advertisement, { input, message }: SavedAnswer, session: SavedSession): void {
  const entries = input ? entriesIn(input) : [];
  if (entries.length === 0) return;
  const full = message.isWhole ? fullVersionOf(content, session) : undefined;
  const recorder = session.recorderFor(message);
  if (!full) judgeTypes(content, entries, recorder);
  else for (const { rule, flaw } of new FilterComparison(full, entries, content).flaws) recorder.fail(rule, flaw);
}

/** With no entry, only the one map that the answer names can be that of its PIDs. */
function judgePids(content: Advertisement, answer: SavedAnswer, session: SavedSession): void {
  const map = readableTags(content).length === 1 ? mapNamedBy(answer, session) : undefined;
  const strangers = pidsIn(content.objects).filter(({ value }) => map && !map.groups.has(value));
  session
    .recorderFor(answer.message)
    .rule(KNOWN_PIDS)
    .none(strangers, ({ value, path }) => ({
      message: `the PID ${show(value)} is not in the network map that the answer names`,
      path: pointer(path),
    }));
}

export async function judgeAnswer(answer: SavedAnswer, session: SavedSession): Promise<void> {
  const { resource, exchange, message } = answer;
  const content = answer.content as Answer<Advertisement>;
  if (!isAdvertisement(answer) || content.damage) return;
  judgeFiltered(content, answer, session);
  await judgeSavedTags(pidsIn(content.objects).length > 0 ? MAP_TAG : DEPENDENT_VTAGS, answer, session);
  if (resource.standIn || resource.accepts || exchange.guessed) return judgePids(content, answer, session);
  await checkTags([DEPENDENT_VTAGS, MAP_TAG], answer, session);
  await checkAnswer(['rfc9241/4.1/uses-map', KNOWN_PIDS], answer, session);
  if (message.isWhole) session.recordVersion(answer);
}
