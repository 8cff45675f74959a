import { heldInCase, isObject, narrowed } from '../../../harness/index.ts';
import { eachCostQuery, sameCostType } from '../../rfc7285/index.ts';
import { costRequests, generatedCosts, inputOf, judgeRequest, requestIn } from '../../rfc8189/index.ts';
import { typesOfferedBy } from '../messages/contexts.ts';
import {
  announcedAs,
  costTypesWithin,
  expectAnnouncedSources,
  expectSameWithContexts,
  NO_KEY,
  SAME_SOURCE,
  withInTypes,
  withoutContexts,
} from './contexts.ts';
import { isJudged } from './subjects.ts';

const eachWithContexts = narrowed(eachCostQuery, 'No resource offers a cost type with a context by POST.', (resource) =>
  typesOfferedBy(resource).some(({ context }) => isObject(context)),
);

export const generatedChecks = [
  generatedCosts(NO_KEY, eachWithContexts, {
    name: 'performance metric requests',
    sends:
      'Generated lists of metrics and statistics with tests, in which any of the types repeat their announced context.',
    expects:
      'The answer computed from those for each type alone and with no context, and only values that the metric can have.',
    also: [SAME_SOURCE],
    generate(fc, resource, material) {
      const judged = typesOfferedBy(resource).filter(isJudged);
      const own = material.types.filter((type) => judged.some((each) => sameCostType(each, type)));
      const inputs = costRequests(fc, resource, { ...material, types: own.length > 0 ? own : material.types }).map(
        inputOf,
      );
      return inputs.chain((input) =>
        fc.tuple(...costTypesWithin(input).map(() => fc.boolean())).map((repeats) =>
          withInTypes(input, (json, at) => {
            const context = announcedAs(resource, json)[0]?.context;
            return repeats[at] && isObject(context) ? { 'cost-context': context } : {};
          }),
        ),
      );
    },
    async run(resource, input, context) {
      const { answer, flaws } = await judgeRequest(resource, requestIn(withoutContexts(input)), context);
      expectAnnouncedSources(resource, answer, context);
      if (flaws.size > 0) return;
      if (costTypesWithin(input).some(({ json }) => json['cost-context'] !== undefined))
        expectAnnouncedSources(resource, await expectSameWithContexts(resource, input, answer, context), context);
      heldInCase(context, SAME_SOURCE);
    },
  }),
];
