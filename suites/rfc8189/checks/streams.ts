import type { Check, Context, RequirementId, Subscription } from '../../../harness/index.ts';
import { check, eachOf, expanded, NotExercised } from '../../../harness/index.ts';
import { type CostQuery, endpointCost, filteredCostMap, ignoringRefusal } from '../../rfc7285/index.ts';
import {
  expectReplacements,
  FULL_REPLACEMENT,
  listedBy,
  obstacleTo,
  openerOf,
  type UpdateStream,
  updateStream,
  withData,
} from '../../rfc8895/index.ts';
import { FORMAT_RULES } from '../messages/answers.ts';
import { inputOf, type Predicate, requestIn } from '../messages/requests.ts';
import { isTestable, takesTests } from '../resources/capabilities.ts';
import { type Form, severalTypes } from './basics.ts';
import { boundAt, materialOf } from './subjects.ts';

interface Streamed extends Form {
  also: RequirementId[];
  /** Judges more of the first data, which came within `elapsedMs` of the request. */
  inspect?: (stream: UpdateStream, subscription: Subscription, elapsedMs: number, context: Context) => Promise<void>;
}

/** A check that an update stream takes the input of a later RFC, as the resource itself does. */
export function streamed({ what, also, offers, request, inspect }: Streamed): Check {
  const scope = {
    ...expanded(eachOf(updateStream), (service) =>
      listedBy(service).filter((each) => each.is(filteredCostMap, endpointCost) && offers(each)),
    ),
    none: `No update stream carries ${what}.`,
  };
  return check(
    FULL_REPLACEMENT,
    scope,
    {
      sends: `A substream for ${what}.`,
      expects: 'A full replacement equal to what the resource itself answers.',
      also,
      streams: 1,
      async needs([service, resource], context) {
        await withData(service, context);
        const obstacle = await obstacleTo(service, resource, context);
        if (obstacle) throw obstacle;
      },
    },
    async ([service, resource], context) => {
      const own = { ...context, expect: context.expect.about(resource.id) };
      const input = await request(resource as CostQuery, own);
      // Whether the resource itself serves it is the concern of other checks.
      if (!(await context.answers.ask(resource, input).catch(ignoringRefusal))) return;
      const start = performance.now();
      const subscription = {
        id: `costs${context.random.word(4)}${service.uses.indexOf(resource.id)}`,
        resource,
        input,
      };
      const stream = await openerOf(context).open(service, [subscription]);
      await expectReplacements(stream, [subscription.id], context);
      await inspect?.(stream, subscription, performance.now() - start, own);
    },
  );
}

/** It has every member that RFC 7285 lacks, and a bound among the real costs. */
const testedTypes: Form = {
  what: 'cost types with "or-constraints" and "testable-cost-types"',
  offers: (resource) => severalTypes.offers(resource) && takesTests(resource),
  async request(resource, context) {
    const request = requestIn(await severalTypes.request(resource, context));
    const material = await materialOf(resource, context);
    const type = material.types.findLast((each) => each.mode === 'numerical' && isTestable(resource, each));
    if (!type) throw new NotExercised(`${resource.id} has no numerical type on which we could set a test.`);
    const test: Predicate = { index: 0, operator: 'lt', bound: boundAt(0.5, type, material) };
    return inputOf({ ...request, testable: [type], groups: [[test]], or: true });
  },
};

export const streamChecks = [severalTypes, testedTypes].map((form) => streamed({ ...form, also: FORMAT_RULES }));
