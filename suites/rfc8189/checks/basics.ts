// A server often builds the answers of a later RFC in code of their own, where a rule of RFC 7285 can get lost.
import type { Check, Context, JsonObject, Resource } from '../../../harness/index.ts';
import { check, eachOf, narrowed, pointer, show, unlessUntested } from '../../../harness/index.ts';
import type { CostQuery } from '../../rfc7285/index.ts';
import { endpointCost, expectOwnMap, filteredCostMap, ignoringRefusal } from '../../rfc7285/index.ts';
import { inputOf } from '../messages/requests.ts';
import { maxTypesOf } from '../resources/capabilities.ts';
import { materialOf } from './subjects.ts';

/** A form of answer that RFC 7285 lacks. */
export interface Form {
  /** Follows "a request for". */
  what: string;
  offers: (resource: Resource) => boolean;
  request: (resource: CostQuery, context: Context) => Promise<JsonObject>;
}

export const severalTypes: Form = {
  what: 'several cost types at once',
  offers: (resource) => maxTypesOf(resource) > 0,
  async request(resource, context) {
    const { types, rest } = await materialOf(resource, context);
    return inputOf({ returned: types.slice(0, Math.min(2, maxTypesOf(resource))), multi: true, rest });
  },
};

const FILTERS = [
  { kind: filteredCostMap, name: 'pids', rule: 'rfc7285/11.3.2.6/only-asked-pairs' },
  { kind: endpointCost, name: 'endpoints', rule: 'rfc7285/11.5.1.6/only-asked-pairs' },
] as const;

export function basicChecks({ what, offers, request }: Form): Check[] {
  const none = `No resource offers ${what}.`;
  // Whether the request is served, and how well, is the concern of other checks.
  const served = (resource: CostQuery, context: Context, changes = {}) =>
    unlessUntested(async () => {
      const input = { ...(await request(resource, context)), ...changes };
      const answer = await context.answers.ask(resource, input).catch(ignoringRefusal);
      return answer && { input, answer };
    });
  const tags = check(
    'rfc7285/11.3.2.6/dependent-vtag',
    narrowed(eachOf(filteredCostMap), none, offers),
    { sends: `A request for ${what}.`, expects: 'The present tag of the network map, as with single costs.' },
    async (resource, context) => {
      const usual = await served(resource, context);
      if (usual) await expectOwnMap(resource, usual.input, context);
    },
  );
  const pairs = FILTERS.map(({ kind, name, rule }) =>
    check(
      rule,
      narrowed(eachOf(kind), none, offers),
      { sends: `A request for ${what}, for one pair.`, expects: 'No other pair in the answer.' },
      async (resource, context) => {
        const pair = (await served(resource, context))?.answer.costs.find(() => true);
        if (!pair) return;
        const filter = { srcs: [pair.src], dsts: [pair.dst] };
        const answer = (await served(resource, context, { [name]: filter }))?.answer;
        if (!answer?.costs.size) return;
        const stray = answer.costs.find((src, dst) => src !== pair.src || dst !== pair.dst);
        context.expect.of(answer).none(stray ? [stray] : [], ({ src, dst }) => ({
          message: `the answer with ${what} has the pair ${show(src)} to ${show(dst)}, which was not asked for`,
          expected: `only pairs of ${show(filter)}`,
          path: pointer([answer.member, src, dst]),
        }));
      },
    ),
  );
  return [tags, ...pairs];
}
