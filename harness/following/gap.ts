import { levelOf, type RequirementId } from '../../requirements/catalogue.ts';
import type { Context } from '../checks/context.ts';
import { member, show } from '../json/values.ts';
import type { Content } from '../messages/content.ts';
import { type Difference, differenceOf, valueAt } from '../messages/difference.ts';
import type { Copy } from '../streams/copy.ts';
import type { Receiver } from '../streams/receiver.ts';
import type { Flaw, Ledger } from '../verdicts/ledger.ts';
import type { Question } from './question.ts';

/** How a copy falls short of a fresh answer. */
export interface Gap extends Difference {
  kind: 'no data' | 'unreadable' | 'data' | 'format' | 'own tag' | 'dependent tag';
}

function tagsIn({ tags }: Content): { resourceId: string; tag: string }[] {
  return tags instanceof Error ? [] : tags;
}

/** A tag can change while the content stays, and a stream need not tell of that. */
function tagGap(copy: Copy, held: Content, fresh: Content, { site, answers }: Context): Gap | undefined {
  for (const [at, { resourceId, tag: expected }] of tagsIn(fresh).entries()) {
    const actual = tagsIn(held).find((each) => each.resourceId === resourceId)?.tag;
    const map = site.find(resourceId);
    if (!map || actual === expected || held.tags instanceof Error) continue;
    const path = ['meta', ...(fresh.form === 'map' ? ['vtag'] : ['dependent-vtags', at]), 'tag'];
    if (actual === undefined) {
      const named = tagsIn(held).map((each) => each.resourceId);
      const detail = `does not name ${show(resourceId)}`;
      return {
        kind: 'format',
        path: path.slice(0, 2),
        expected: resourceId,
        actual: named.join(', ') || undefined,
        detail,
      };
    }
    if (copy.resource.kind === 'network-map') {
      if (!answers.history.admits(map, actual, held))
        return { kind: 'own tag', path, expected, actual, detail: 'is still the tag of other content' };
    } else if (!answers.history.alike(map, actual, expected)) {
      return { kind: 'dependent tag', path, expected, actual, detail: 'names another version of the network map' };
    }
  }
  return undefined;
}

/** A rule of its format that a copy breaks, and that the answers of its resource keep. */
function formatGap(copy: Copy, { ledger }: Context): Gap | undefined {
  const flawsIn = (source: Ledger, rule: RequirementId): Flaw[] =>
    [...source.account(rule).flaws.values()].flatMap(({ resource, kept }) =>
      resource === copy.resource.id ? kept : [],
    );
  const onStreamsOnly = ledger.failed().filter((rule) => {
    const flaws = flawsIn(ledger, rule);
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

/** The gaps of a copy, the gravest first. */
function* gapsOf(copy: Copy, fresh: Content, context: Context): Generator<Gap | undefined> {
  const held = copy.content;
  if (!held) {
    yield { kind: copy.broken ? 'unreadable' : 'no data', path: [], expected: undefined, actual: undefined };
    return;
  }
  const difference = differenceOf(fresh, held, copy.resource.kind === 'network-map');
  yield difference && { kind: 'data', ...difference };
  yield formatGap(copy, context);
  yield tagGap(copy, held, fresh, context);
}

export function gapOf(copy: Copy, fresh: Content, context: Context, ignored?: Set<Gap['kind']>): Gap | undefined {
  for (const gap of gapsOf(copy, fresh, context)) if (gap && !ignored?.has(gap.kind)) return gap;
  return undefined;
}

/** A client pairs its copies by their tags, so a map must have the present tag once the data in its stream names that. */
export function unpairedTag(copy: Copy, stream: Receiver, fresh: Content | undefined): Gap | undefined {
  const [{ tag: expected } = { tag: undefined }] = fresh && copy.resource.kind === 'network-map' ? tagsIn(fresh) : [];
  const actual = copy.tags[0]?.tag;
  if (expected === undefined || actual === undefined || actual === expected) return undefined;
  const dependents = [...stream.copies.values()].filter(
    ({ resource, removed }) => resource.kind !== 'network-map' && !removed,
  );
  const named = dependents.some(({ tags }) =>
    tags.some(({ resourceId, tag }) => resourceId === copy.resource.id && tag === expected),
  );
  const detail = 'is not the tag that the other data of the stream names';
  return named ? { kind: 'own tag', path: ['meta', 'vtag', 'tag'], expected, actual, detail } : undefined;
}

/** Where a cost map has a tag of its own, a client would offer it for costs that it does not stand for. */
export function outlivedTag(copy: Copy, question: Question): Gap | undefined {
  const [before, expected, actual] = [question.quiet, question.fresh, copy.content].map((content) =>
    content?.form === 'costs' ? content.ownTag : undefined,
  );
  if (copy.resource.kind !== 'cost-map' || actual === undefined || expected === undefined) return undefined;
  if (actual !== before || actual === expected || !question.changed) return undefined;
  return {
    kind: 'own tag',
    path: ['meta', 'vtag', 'tag'],
    expected,
    actual,
    detail: 'is still the tag of other costs',
  };
}

const RESTLESS_POLLS = 4;

/**
 * Follows one place where a copy differs from the fresh answers. On data that keeps moving a copy always lags somewhere,
 * so it is at fault only if that place never takes any of the values that the answers had there.
 */
export class Dispute {
  gap: Gap;
  /** Set when the wait is over, to how often the question had been asked by then. */
  expiredAt?: number;
  cancel = (): void => {};
  private readonly values = { fresh: new Set<string>(), copy: new Set<string>() };
  private latest = { asked: -1, value: '' };
  private polls = 0;
  private moves = 0;
  private movesInARow = 0;

  constructor(gap: Gap) {
    this.gap = gap;
  }

  /** The answer differs each time that we ask, so no copy could be shown to match it. */
  get hopeless(): boolean {
    return this.movesInARow >= RESTLESS_POLLS;
  }

  get justMoved(): boolean {
    return this.movesInARow > 0;
  }

  /** We asked often enough to have seen every value that the answers had. */
  get conclusive(): boolean {
    return this.moves <= this.polls / 3;
  }

  /** False if the copy has caught up at this place, and `gap` is a new matter. */
  observe(gap: Gap, held: Content | undefined, fresh: Content, asked: number): boolean {
    if (gap.kind !== this.gap.kind) return false;
    const samePlace = gap.path.join('/') === this.gap.path.join('/');
    const at = (content: Content | undefined, tag: unknown): string =>
      gap.kind === 'data' && content ? valueAt(content, this.gap.path) : String(tag);
    const value = at(fresh, gap.expected);
    if (asked !== this.latest.asked) {
      const moved = this.polls++ > 0 && value !== this.latest.value;
      this.moves += Number(moved);
      this.movesInARow = moved ? this.movesInARow + 1 : 0;
    }
    this.latest = { asked, value };
    this.values.fresh.add(value);
    this.values.copy.add(at(held, gap.actual));
    if (samePlace) this.gap = gap;
    if (samePlace && this.values.fresh.size === 1) return true;
    return ![...this.values.copy].some((each) => this.values.fresh.has(each));
  }
}
