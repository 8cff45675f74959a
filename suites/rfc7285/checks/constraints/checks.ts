import type { Check, Expect, RequirementId, Scope } from '../../../../harness/index.ts';
import { Blocked, check, Disturbed, eachOf, flawOf, withMember } from '../../../../harness/index.ts';
import { type Constraint, isExact, OPERATORS, plainDecimal } from '../../messages/constraints.ts';
import { endpointCost } from '../../resources/endpoint-cost.ts';
import { filteredCostMap } from '../../resources/filtered-cost-map.ts';
import { mapFor } from '../../resources/network-map.ts';
import { SMALL_MAP } from '../shared/parts.ts';
import { type CostQuery, constrained, eachCostQuery, eachCostType } from '../shared/subjects.ts';
import { expectAlike, ignoringRefusal, refusedWith } from '../shared/twins.ts';
import { PRECISION, Probes, SYNTAX } from './probes.ts';

function middleOf(values: number[]): number | undefined {
  return values[Math.floor(values.length / 2)];
}

/** A bound at one of the costs, and one between two. Whole numbers suit ranks, and every server's parser. */
function boundsFor({ values, numerical }: Probes): number[] {
  const at = middleOf(values.filter(isExact));
  const upper = Math.ceil(values.length / 2);
  const [low = 0, high = low + 2] = [values[upper - 1], values[upper]];
  const between = Number(((low + high) / 2).toPrecision(7));
  const zero = values.includes(0) || (values[0] ?? 0) < 0 ? [0] : [];
  return [...new Set([...(at === undefined ? [] : [at]), ...(numerical ? [between, ...zero] : [])])];
}

function withEachOperator(bounds: number[]): Constraint[][] {
  return bounds.flatMap((bound) => OPERATORS.map((operator) => [{ operator, bound }]));
}

/** Bounds that differ from a cost only beyond the 24 bits of single precision, and a cost that needs more. */
function fineProbes({ values }: Probes): Constraint[][] {
  const cost = middleOf(values.filter(Boolean));
  const inexact = middleOf(values.filter((value) => !isExact(value)));
  const near = (factor: number): number => Number(((cost ?? 0) + Math.abs(cost ?? 0) * factor).toPrecision(12));
  const close: Constraint[][] = [[{ operator: 'ge', bound: near(1e-9) }], [{ operator: 'le', bound: near(-1e-9) }]];
  return [...(cost === undefined ? [] : close), ...withEachOperator(inexact === undefined ? [] : [inexact])];
}

/** Passes if every probe was answered rightly. */
async function expectAll(
  probes: Probes,
  lists: Constraint[][],
  expect: Expect,
  refusal?: RequirementId,
): Promise<void> {
  const outcomes = await Promise.all(lists.map((list) => probes.judge(list, expect.id, refusal)));
  if (outcomes.includes(false) || probes.blind) return;
  if (outcomes.includes(undefined)) expect.untested(new Blocked(refusal ?? SYNTAX, expect.recorder.resource).message);
  else if (outcomes.length > 0 && !probes.gotAnyCost) expect.untested('No constraint left any rank in the answer.');
  else if (outcomes.length > 0) expect.of(probes).pass();
}

function operators(rule: RequirementId, scope: Scope<CostQuery>): Check[] {
  const description = {
    sends:
      'For each cost type, each of the five operators with a bound at a cost, between two costs, and very near one.',
    expects: 'Exactly those costs of the unconstrained answer that meet the constraint.',
    also: [SYNTAX, PRECISION] as RequirementId[],
  };
  return [
    check(rule, eachCostType(constrained(scope)), description, async ([resource, costType], context) => {
      const probes = await Probes.of(resource, context, costType);
      await expectAll(probes, withEachOperator(boundsFor(probes)), context.expect);
      if (!probes.numerical || probes.blind) return;
      const fine = fineProbes(probes).filter(
        (list) => !list.some(({ operator }) => probes.wrongOperators.has(operator)),
      );
      const outcomes = await Promise.all(fine.map((list) => probes.judge(list, rule, PRECISION)));
      if (outcomes.length > 0 && outcomes.every(Boolean)) context.expect.of(probes, PRECISION).pass();
    }),
    check(
      rule,
      constrained(scope),
      { sends: 'A constraint in a request that leaves out its PIDs or its sources.', expects: description.expects },
      async (resource, context) => {
        const size = (await mapFor(resource, context.data))?.groups.size ?? 0;
        if (size > SMALL_MAP) return;
        const path = resource.is(endpointCost) ? ['endpoints', 'srcs'] : ['pids'];
        const input = withMember(await context.valid(resource), path, undefined);
        // Serving that request is the concern of another rule.
        const twin = await context.answers.ask(resource, input).catch(ignoringRefusal);
        if (!twin?.costs.size || twin.damage) return;
        const probes = await Probes.of(resource, context, undefined, input);
        await probes.judge([{ operator: 'le', bound: Math.round(middleOf(probes.values) ?? 0) }], rule);
      },
    ),
    check(
      rule,
      constrained(scope),
      { sends: 'A request with no "constraints" member.', expects: 'An answer.' },
      async (resource, { answers, valid }) => {
        const input = await valid(resource);
        if (input.constraints)
          await answers
            .ask(resource, withMember(input, ['constraints'], undefined))
            .catch(refusedWith('with no "constraints"'));
      },
    ),
  ];
}

function conjunction(rule: RequirementId, scope: Scope<CostQuery>): Check {
  const description = {
    sends:
      'A lower and an upper bound in both orders, one operator twice, three constraints, and two that exclude each other.',
    expects: 'Only the costs that meet all of them.',
  };
  return check(rule, constrained(scope), description, async (resource, context) => {
    const probes = await Probes.of(resource, context);
    const exact = probes.values.filter(isExact);
    const values =
      exact.length > 2 ? exact : [...new Set(probes.values.flatMap((value) => [Math.floor(value), Math.ceil(value)]))];
    const [low = 0, high = 0] = [
      values[Math.floor(values.length / 3)],
      values[Math.floor(((values.length - 1) * 2) / 3)],
    ];
    const above: Constraint = { operator: 'ge', bound: Math.min(low, high) };
    const below: Constraint = { operator: 'le', bound: Math.max(low, high) };
    const beyond: Constraint = { operator: 'gt', bound: below.bound };
    const loose: Constraint = { operator: 'le', bound: Math.ceil(values.at(-1) ?? 0) + 1 };
    const wrong: Constraint[] = [];
    // A fault of one operator belongs to the check of the operators.
    for (const single of [above, below, beyond, loose]) {
      const answer = await probes.send([single]);
      if (!answer || probes.mistakeIn(answer, [single])) wrong.push(single);
    }
    if (wrong.length > 0) {
      if (!(await context.data.isUnchanged()))
        throw new Disturbed(`The data of ${resource.id} kept changing while we compared it.`);
      context.expect.untested('A single constraint already gives a wrong answer.');
    }
    const isSound = (list: Constraint[]): boolean => !list.some((single) => wrong.includes(single));
    const lists = [
      [above, below],
      [below, above],
      [loose, below],
      [below, loose],
      [loose, above, below],
      [below, beyond],
      [beyond, below],
    ];
    // Constraints that no cost can meet could be called a wrong value, so a refusal of those is accepted.
    await expectAll(probes, lists.slice(0, 5).filter(isSound), context.expect, rule);
    await Promise.all(
      lists
        .slice(5)
        .filter(isSound)
        .map((list) => probes.judge(list, rule, null)),
    );
  });
}

function spellings(rule: RequirementId, sends: string, others: (plain: string, bound: number) => string[]): Check {
  const description = { sends, expects: 'The same answer as for the usual spelling.' };
  return check(rule, constrained(eachCostQuery), description, async (resource, context) => {
    const probes = await Probes.of(resource, context);
    const bound = Math.round(middleOf(probes.values) ?? 0);
    const usual = await probes.send([{ operator: 'le', bound }]);
    if (!usual) throw new Blocked(SYNTAX, resource.id);
    for (const text of others(plainDecimal(bound) + (probes.needsPoint && rule !== SYNTAX ? '.0' : ''), bound)) {
      const answer = await probes.sendAs([text], rule);
      if (probes.blind) continue;
      const difference = answer && resource.kind.differs(usual, answer);
      if (difference)
        context.expect.of(answer).fail(flawOf(difference, `with ${JSON.stringify(text)}, the answer changes`));
      else if (answer) context.expect.of(answer).pass();
    }
  });
}

export const constraintChecks = [
  ...operators('rfc7285/11.3.2.6/constraints', eachOf(filteredCostMap)),
  ...operators('rfc7285/11.5.1.3/constraints', eachOf(endpointCost)),
  conjunction('rfc7285/11.3.2.3/constraints-and', eachOf(filteredCostMap)),
  conjunction('rfc7285/11.5.1.3/constraints', eachOf(endpointCost)),
  spellings(SYNTAX, 'One bound spelt as "5" and as "5.0".', (plain) => [`le ${plain}.0`]),
  spellings(
    'rfc7285/11.3.2.3/constraint-spelling',
    'One bound with an exponent, after a tab, and after two spaces.',
    (plain, bound) => [`le ${bound.toExponential().replace('+', '')}`, `le\t${plain}`, `le  ${plain}`],
  ),

  check(
    SYNTAX,
    constrained(eachCostQuery),
    { sends: 'A negative bound, and an empty list of constraints.', expects: 'An answer to each.' },
    async (resource, context) => {
      const probes = await Probes.of(resource, context);
      const negative: Constraint = { operator: 'ge', bound: Math.min(-1, Math.floor(probes.values[0] ?? 0)) };
      // Ranks are never negative, so a server can call such a bound on them wrong.
      if (probes.numerical) await expectAll(probes, [[negative]], context.expect);
      const plain = await context.valid(resource);
      await expectAlike(
        resource,
        { plain, varied: { ...plain, constraints: [] }, what: 'with an empty "constraints"' },
        context,
      );
    },
  ),
];
