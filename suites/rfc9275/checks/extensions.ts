// Path vectors together with multi-cost and with calendars.
import type { Context } from '../../../harness/index.ts';
import { check, intact, NotExercised } from '../../../harness/index.ts';
import { CostTable, type CostType, eachAlone, refusedWith } from '../../rfc7285/index.ts';
import {
  boundAt,
  type CostRequest,
  comparePlaces,
  compareTests,
  inputOf,
  isTestable,
  MULTI_COST_RULES,
  maxTypesOf,
  requestIn,
  singleCosts,
  wordsFor,
} from '../../rfc8189/index.ts';
import { CALENDAR_RULES } from '../../rfc8896/index.ts';
import { BANDWIDTH_RULE } from '../messages/elements.ts';
import { isPathVector, PATH_VECTOR } from '../messages/vectors.ts';
import type { VectorResource } from '../resources/multipart.ts';
import { companionType, hasVectorCalendar, withExtensions } from '../resources/requests.ts';
import { eachThat, vectorRequest } from './subjects.ts';

const MULTI_COST = 'rfc9275/9.2/multi-cost';

/** `alone` has the costs of the other type, as a request for only that gives them. */
async function expectBeside(
  resource: VectorResource,
  request: CostRequest,
  alone: CostTable,
  context: Context,
): Promise<void> {
  const what = wordsFor(request);
  const answer = intact(await context.answers.ask(resource, inputOf(request)).catch(refusedWith(what)));
  const singles = (type: CostType): CostTable => (isPathVector(type) ? new CostTable() : alone);
  const { flaws } = request.groups
    ? compareTests(request, answer, singles, { stray: MULTI_COST, lost: MULTI_COST })
    : comparePlaces(request, answer, singles);
  if (flaws.size === 0 && answer.loss) throw answer.loss;
  if (flaws.size === 0 && answer.costs.size === 0) throw new NotExercised(`${resource.id} gave no costs.`);
  context.expect.of(answer).none(flaws.values(), (flaw) => ({ ...flaw, message: `${what}, ${flaw.message}` }));
}

async function expectMultiCost(resource: VectorResource, context: Context): Promise<void> {
  const { rest } = requestIn(await vectorRequest(resource, context));
  const other = companionType(resource);
  if (!other) return expectBeside(resource, { returned: [PATH_VECTOR], multi: true, rest }, new CostTable(), context);
  const { costs } = await singleCosts(resource, other, rest, context);
  const first = { returned: [PATH_VECTOR, other], multi: true, rest };
  const requests: CostRequest[] = [first, { ...first, returned: [other, PATH_VECTOR] }];
  if (isTestable(resource, other)) {
    const bound = boundAt(0.5, other, { types: [other], costs: new Map([[other, costs]]), rest });
    requests.push({ ...first, testable: [other], groups: [[{ index: 0, operator: 'le', bound }]] });
  }
  for (const request of requests) await eachAlone(context, () => expectBeside(resource, request, costs, context));
}

export const extensionChecks = [
  check(
    MULTI_COST,
    eachThat((resource) => maxTypesOf(resource) > 0, 'announces "max-cost-types"'),
    {
      sends: 'Requests with the path vector before and after another type, and one with a test on that type.',
      expects: 'A vector or null in its place, and beside it the costs that the other type alone gives.',
      also: MULTI_COST_RULES,
    },
    expectMultiCost,
  ),

  check(
    'rfc9275/9.4/calendars',
    eachThat(hasVectorCalendar, 'announces a calendar of vectors'),
    {
      sends: 'A request for a calendar of vectors, and one with another type beside it.',
      expects: 'A vector for each interval, and each of their elements in the property part.',
      also: [...CALENDAR_RULES, BANDWIDTH_RULE],
    },
    async (resource, context) => {
      const plain = await vectorRequest(resource, context);
      const beside = companionType(resource) ? withExtensions(resource, plain).slice(1) : [];
      for (const input of [{ ...plain, calendared: [true] }, ...beside]) {
        await eachAlone(context, async () => {
          const answer = intact(await context.answers.ask(resource, input).catch(refusedWith('with a calendar')));
          if (answer.vectors.length === 0) throw answer.loss ?? new NotExercised(`${resource.id} gave no vectors.`);
          context.expect.of(answer).pass();
        });
      }
    },
  ),
];
