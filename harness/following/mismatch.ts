import type { Context } from '../checks/context.ts';
import type { Difference } from '../json/difference.ts';
import { member, show } from '../json/values.ts';
import { type Content, haveSameOriginal, readableTags } from '../resources/content.ts';
import type { Flaw } from '../verdicts/flaws.ts';
import type { Observations } from '../verdicts/observations.ts';
import type { RequirementId } from '../verdicts/requirement.ts';
import type { Copy } from './copy.ts';
import type { Feed } from './feed.ts';
import type { Query } from './query.ts';

/** How a copy falls short of a fresh answer. */
export interface Mismatch extends Difference {
  kind: 'no data' | 'unreadable' | 'data' | 'format' | 'own tag' | 'dependent tag';
}

/** A tag can change while the content stays, and a stream need not tell of that. */
function tagMismatch(copy: Copy, held: Content, fresh: Content, { site, answers }: Context): Mismatch | undefined {
  const { tagMember, versionRule } = copy.resource.kind;
  for (const [at, { resourceId, tag: expected }] of readableTags(fresh).entries()) {
    const actual = readableTags(held).find((each) => each.resourceId === resourceId)?.tag;
    const map = site.find(resourceId);
    if (!map || actual === expected || held.tags instanceof Error) continue;
    const path = ['meta', tagMember, ...(tagMember === 'vtag' ? [] : [at]), 'tag'];
    if (actual === undefined) {
      const named = readableTags(held).map((each) => each.resourceId);
      const detail = `does not name ${show(resourceId)}`;
      return {
        kind: 'format',
        path: path.slice(0, 2),
        expected: resourceId,
        actual: named.join(', ') || undefined,
        detail,
      };
    }
    if (versionRule) {
      if (!answers.history.admits(map, actual, held))
        return { kind: 'own tag', path, expected, actual, detail: 'is still the tag of other content' };
    } else if (!answers.history.alike(map, actual, expected)) {
      return { kind: 'dependent tag', path, expected, actual, detail: `names another version of ${show(map.id)}` };
    }
  }
  return undefined;
}

/** The same for dependent data with a version of its own. A filtered copy that lacks only the new tag merely lags. */
function versionMismatch(
  { resource }: Copy,
  held: Content,
  fresh: Content,
  { answers }: Context,
): Mismatch | undefined {
  const { ownTag: expected } = fresh;
  const { ownTag: actual } = held;
  if (!resource.kind.ownTagRule || expected === undefined || actual === expected) return undefined;
  const path = ['meta', 'vtag', 'tag'];
  if (actual === undefined) return { kind: 'format', path, expected, actual };
  if (!held.filtered && !answers.history.admits(resource, actual, held))
    return { kind: 'own tag', path, expected, actual, detail: 'is still the tag of other content' };
  if (!held.filtered || answers.history.alike(resource, actual, expected)) return undefined;
  return { kind: 'dependent tag', path, expected, actual, detail: 'names another version of the whole data' };
}

/** A rule of its format that a copy breaks, and that the answers of its resource keep. */
function formatMismatch(copy: Copy, { observations, levelOf }: Context): Mismatch | undefined {
  const flawsIn = (source: Observations, rule: RequirementId): Flaw[] =>
    [...source.of(rule).flaws.values()].flatMap(({ resource, kept }) => (resource === copy.resource.id ? kept : []));
  const onStreamsOnly = observations.failed().filter((rule) => {
    const flaws = flawsIn(observations, rule);
    return levelOf(rule) === 'MUST' && flaws.length > 0 && flaws.every(({ evidence }) => evidence?.timeline);
  });
  if (onStreamsOnly.length === 0) return undefined;
  const own = copy.findFlaws();
  const [flaw] = onStreamsOnly.flatMap((rule) => flawsIn(own, rule));
  if (!flaw) return undefined;
  const path = flaw.path?.split('/').slice(1) ?? [];
  return {
    kind: 'format',
    path,
    expected: flaw.expected,
    actual: member(copy.json, ...path),
    detail: `is wrong (${flaw.message})`,
  };
}

/** What each copy last equalled. Most changes leave most copies and their answers as they were. */
const lastEqual = new WeakMap<Copy, { events: number; held: Content; fresh: Content }>();

function dataDifference(copy: Copy, held: Content, fresh: Content): Difference | undefined {
  const last = lastEqual.get(copy);
  if (last?.events === copy.events && last.held === held && haveSameOriginal(last.fresh, fresh)) return undefined;
  const difference = copy.resource.kind.differs(fresh, held);
  if (difference) lastEqual.delete(copy);
  else lastEqual.set(copy, { events: copy.events, held, fresh });
  return difference;
}

/** The mismatches of a copy, the gravest first. */
function* mismatchesOf(copy: Copy, fresh: Content, context: Context): Generator<Mismatch | undefined> {
  const held = copy.content;
  if (!held) {
    yield { kind: copy.broken ? 'unreadable' : 'no data', path: [], expected: undefined, actual: undefined };
    return;
  }
  const difference = dataDifference(copy, held, fresh);
  yield difference && { kind: 'data', ...difference };
  yield formatMismatch(copy, context);
  yield versionMismatch(copy, held, fresh, context);
  yield tagMismatch(copy, held, fresh, context);
}

export function mismatchOf(
  copy: Copy,
  fresh: Content,
  context: Context,
  ignored?: Set<Mismatch['kind']>,
): Mismatch | undefined {
  for (const mismatch of mismatchesOf(copy, fresh, context))
    if (mismatch && !ignored?.has(mismatch.kind)) return mismatch;
  return undefined;
}

/** A client pairs its copies by their tags, so a map must have the present tag once the data in its stream names that. */
export function unpairedTag(copy: Copy, feed: Feed, fresh: Content | undefined): Mismatch | undefined {
  const [{ tag: expected } = { tag: undefined }] = fresh && copy.resource.kind.versionRule ? readableTags(fresh) : [];
  const actual = copy.tags[0]?.tag;
  if (expected === undefined || actual === undefined || actual === expected) return undefined;
  const dependents = feed.active.filter(({ resource }) => !resource.kind.versionRule);
  const named = dependents.some(({ tags }) =>
    tags.some(({ resourceId, tag }) => resourceId === copy.resource.id && tag === expected),
  );
  const detail = 'is not the tag that the other data of the stream names';
  return named ? { kind: 'own tag', path: ['meta', 'vtag', 'tag'], expected, actual, detail } : undefined;
}

/** Where dependent data has a tag of its own, a client would offer it for data that it does not stand for. */
export function outlivedTag(copy: Copy, query: Query): Mismatch | undefined {
  const before = query.previous?.ownTag;
  const expected = query.fresh?.ownTag;
  const actual = copy.content?.ownTag;
  if (copy.resource.accepts || actual === undefined || expected === undefined) return undefined;
  if (actual !== before || actual === expected || !query.changed) return undefined;
  return {
    kind: 'own tag',
    path: ['meta', 'vtag', 'tag'],
    expected,
    actual,
    detail: 'is still the tag of other content',
  };
}
