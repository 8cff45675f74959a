import type { Answer, Context, JsonObject, Resource } from '../../../../harness/index.ts';
import {
  check,
  eachOf,
  expanded,
  flawOf,
  intact,
  member,
  NotExercised,
  pointer,
  Refused,
  show,
  stringsIn,
  Untested,
  unlessUntested,
  withMember,
} from '../../../../harness/index.ts';
import { sameCost } from '../../messages/compare-costs.ts';
import type { Cost } from '../../messages/cost-table.ts';
import type { CostContent } from '../../messages/costs.ts';
import { type CostType, costTypeIn, nameOf } from '../../messages/meta.ts';
import { fullCostMap } from '../../resources/cost-map.ts';
import { filteredCostMap } from '../../resources/filtered-cost-map.ts';
import { mapOf } from '../../resources/network-map.ts';
import { eachAlone, inEachSpelling, SMALL_MAP } from '../shared/parts.ts';
import { eachCostType, eachPidFilter } from '../shared/subjects.ts';
import { expectAlike, expectRepeatsIgnored, refusedWith, unusedNames } from '../shared/twins.ts';

type Filter = Resource<CostContent>;
/** Without a destination: whether it selects any pair with that source. */
type Selects = (src: string, dst?: string) => boolean;

const MATCHES = 'rfc7285/11.3.2.6/matches-full-map';
const ALL_COSTS = 'rfc7285/11.2.3.6/all-costs';
const SIDES = ['srcs', 'dsts'] as const;

export function selectedBy(input: JsonObject): Selects {
  const [srcs, dsts] = SIDES.map((side) => new Set(stringsIn(member(input, 'pids', side))));
  return (src, dst) => (!srcs?.size || srcs.has(src)) && (!dsts?.size || dst === undefined || dsts.has(dst));
}

/** The first selected cost of `expected` that `actual` lacks or has otherwise. Ranks can be numbered afresh. */
function firstMismatch(expected: CostContent, actual: CostContent, selects: Selects): Cost | undefined {
  const differs = (src: string, dst: string, value: number): boolean => {
    const held = actual.costs.get(src, dst);
    return held === undefined || (expected.mode === 'numerical' && !sameCost(held, value));
  };
  return expected.costs.find((src, dst, value) => differs(src, dst, value) && selects(src, dst), selects);
}

function mismatchFlaw({ src, dst, value }: Cost, actual: CostContent, context: string): ReturnType<typeof flawOf> {
  const expected = Number.isNaN(value) ? 'a cost' : value;
  return flawOf({ path: ['cost-map', src, dst], expected, actual: actual.costs.get(src, dst) }, context);
}

/** Tells the PIDs of the network map. If we cannot have that map, any name is taken for one. */
async function pidTest(filter: Filter, { data }: Context): Promise<{ has: (pid: string) => boolean; size: number }> {
  const full = await unlessUntested(async () => intact(await data.current(mapOf(filter))));
  return full?.map.groups ?? { has: () => true, size: Number.POSITIVE_INFINITY };
}

function fullMapFor(filter: Filter, input: JsonObject): Resource<CostContent> | undefined {
  return fullCostMap(mapOf(filter), costTypeIn(input['cost-type']) as CostType, filter);
}

/** Holds the answer to `input` against the full cost map, in both directions. */
export async function expectPartOfFullMap(
  filter: Filter,
  input: JsonObject,
  answer: Answer<CostContent>,
  context: Context,
): Promise<void> {
  const { expect, data } = context;
  const source = fullMapFor(filter, input);
  const type = nameOf(costTypeIn(input['cost-type']) as CostType);
  if (!source) return expect.rule(MATCHES).untested(`There is no full ${type} map to compare with.`);
  const full = intact(await data.current(source));
  const selects = selectedBy(input);
  const pids = await pidTest(filter, context);
  // A cost for a PID that the network map lacks is reported by itself, and a filter rightly leaves it out.
  const known: Selects = (src, dst) => selects(src, dst) && pids.has(src) && (dst === undefined || pids.has(dst));
  data.align(full, intact(answer));
  const mismatch = firstMismatch(full, answer, known);
  const matches = expect.of(answer, MATCHES);
  if (mismatch) matches.fail(mismatchFlaw(mismatch, answer, `against ${source.id}`));
  else if (answer.costs.size === 0) return matches.notExercised(`There are no ${type} costs to compare.`);
  else matches.pass();
  const extra = answer.costs.find((src, dst) => full.costs.get(src, dst) === undefined && known(src, dst));
  expect
    .about(source.id)
    .of(answer, ALL_COSTS)
    .none(extra ? [extra] : [], ({ src, dst, value }) => ({
      message: `the full map lacks the cost from ${show(src)} to ${show(dst)}, which ${show(filter.id)} has`,
      expected: show(value),
      actual: 'nothing',
      path: pointer(['cost-map', src, dst]),
    }));
}

/** For a request that selects every PID on a side without naming any. */
async function expectEveryPid(
  filter: Filter,
  pids: (named: JsonObject) => unknown,
  what: string,
  context: Context,
): Promise<void> {
  const { expect, data, answers, valid } = context;
  const plain = await valid(filter);
  const input = withMember(plain, ['pids'], pids(plain.pids as JsonObject));
  const map = await pidTest(filter, context);
  const isWhole = SIDES.every((side) => stringsIn(member(input, 'pids', side)).length === 0);
  if (isWhole && !filter.is(filteredCostMap) && map.size > SMALL_MAP)
    throw new NotExercised(`The network map is too large to ask ${filter.id} for every pair.`);
  const answer = intact(await answers.ask(filter, input).catch(refusedWith(what)));
  const twin = intact(await data.current(filter, plain));
  const source = await unlessUntested(() => fullMapFor(filter, input));
  let full: Answer<CostContent> | undefined;
  await eachAlone(context, async () => {
    full = source && intact(await data.current(source));
  });
  const selects = selectedBy(input);
  const known: Selects = (src, dst) => selects(src, dst) && map.has(src) && (dst === undefined || map.has(dst));
  data.align(full ?? twin, answer);
  const lost = firstMismatch(twin, answer, known);
  if (lost) return expect.of(answer).fail(mismatchFlaw(lost, answer, what));
  const absent = full?.costs.find((src, dst) => answer.costs.get(src, dst) === undefined && known(src, dst), known);
  if (absent) {
    // Asking for that pair by name tells a fault of this rule from a fault of the data.
    const named = await answers.need(filter, { ...plain, pids: { srcs: [absent.src], dsts: [absent.dst] } });
    if (named.costs.size > 0) return expect.of(answer).fail(mismatchFlaw(absent, answer, what));
  }
  if (answer.costs.size === 0) throw new Untested('The resource gave no costs.');
  expect.of(answer).pass();
  if (full) await expectPartOfFullMap(filter, input, answer, context);
}

export const costFilterChecks = [
  check(
    MATCHES,
    eachCostType(eachOf(filteredCostMap)),
    {
      sends: 'For each cost type, a filter for some sources and destinations.',
      expects: 'The costs that the full map has for those pairs, and none that it lacks.',
      also: [ALL_COSTS],
    },
    async ([filter, costType], context) => {
      const input = await context.valid(filter, costType && { costType });
      const { costs } = await context.data.current(filter, input);
      if ((await pidTest(filter, context)).size > 13 && costs.size > 0) {
        context.expect.note(
          'One cost type is compared in full, and the others for up to 12 sources and 12 destinations.',
        );
      }
      await expectPartOfFullMap(filter, input, await context.data.current(filter, input), context);
    },
  ),

  check(
    'rfc7285/11.3.2.3/absent-pids',
    eachPidFilter,
    { sends: 'A filter with no "pids".', expects: 'Every pair of the full map.', also: [MATCHES, ALL_COSTS] },
    (filter, context) =>
      inEachSpelling(filter, context, (spelt) => expectEveryPid(filter, () => undefined, 'with no "pids"', spelt)),
  ),

  check(
    'rfc7285/11.3.2.3/empty-lists',
    expanded(eachPidFilter, () => [['srcs'], ['dsts'], ['srcs', 'dsts']]),
    {
      sends: 'A filter with an empty "srcs", one with an empty "dsts", and one with both empty.',
      expects: 'The pairs of the full map for every PID on the empty side.',
      also: [MATCHES, ALL_COSTS],
    },
    ([filter, sides], context) => {
      const emptied = Object.fromEntries(sides.map((side) => [side, []]));
      const what = `with "${sides.join('" and "')}" empty`;
      return inEachSpelling(filter, context, (spelt) =>
        expectEveryPid(filter, (named) => ({ srcs: [], dsts: [], ...named, ...emptied }), what, spelt),
      );
    },
  ),

  check(
    'rfc7285/11.3.2.6/only-asked-pairs',
    eachPidFilter,
    {
      sends: 'Filters for one source and several destinations, the other way round, and with one side empty.',
      expects: 'No other pair in the answer.',
    },
    async (filter, context) => {
      const { expect, data, answers, valid } = context;
      const input = await valid(filter);
      const [srcs = [], dsts = []] = SIDES.map((side) => stringsIn(member(input, 'pids', side)));
      if (srcs.length === 0) throw answers.limits.get(filter)?.cause ?? new Untested('We know no PID to name.');
      if ((await pidTest(filter, context)).size < 2) throw new NotExercised('The network map has only one PID.');
      const { src = srcs[0], dst = dsts[0] } = (await data.sample(filter, input)).costs.find(selectedBy(input)) ?? {};
      const filters = [
        { srcs: [src], dsts },
        { srcs, dsts: [dst] },
        { srcs: [src], dsts: [] },
        { srcs: [], dsts: [dst] },
      ];
      for (const [index, pids] of filters.entries()) {
        // Refusing an empty list breaks a rule of its own.
        const sent = answers.ask(filter, { ...input, pids });
        const answer = await sent.catch((error) => {
          if (index < 2 || !(error instanceof Refused || error instanceof Untested)) throw error;
          if (error instanceof Untested) expect.untested(error.message);
        });
        if (answer?.loss) expect.untested(answer.loss.message);
        if (!answer?.costs.size) continue;
        const selects = selectedBy({ pids });
        const stray = answer.costs.find((from, to) => !selects(from, to));
        expect.of(answer).none(stray ? [stray] : [], (cost) => ({
          message: `the answer has the pair ${show(cost.src)} to ${show(cost.dst)}, which was not asked for`,
          expected: `only pairs of ${show(pids)}`,
          path: pointer(['cost-map', cost.src, cost.dst]),
        }));
      }
    },
  ),

  check(
    'rfc7285/11.3.2.3/repeated-pids',
    expanded(eachPidFilter, () => [...SIDES]),
    {
      sends: 'A filter with each source twice, and one with each destination twice.',
      expects: 'The same as with each once.',
    },
    async ([filter, side], context) =>
      expectRepeatsIgnored(filter, await context.valid(filter), ['pids', side], context),
  ),

  check(
    'rfc7285/11.3.2.6/ignores-unknown-pids',
    expanded(eachPidFilter, () => [...SIDES]),
    {
      sends: 'Filters with unknown PIDs around known sources, and around known destinations.',
      expects: 'The same as without them.',
    },
    async ([filter, side], context) => {
      const plain = await context.valid(filter);
      const map = await pidTest(filter, context);
      const [first, ...rest] = unusedNames(map, context.random);
      const known = stringsIn(member(plain, 'pids', side));
      if (known.length === 0)
        throw context.answers.limits.get(filter)?.cause ?? new Untested('We know no PID to name.');
      const varied = withMember(plain, ['pids', side], [first, ...known, ...rest]);
      await expectAlike(filter, { plain, varied, what: `with unknown PIDs in "${side}"` }, context);
    },
  ),
];
