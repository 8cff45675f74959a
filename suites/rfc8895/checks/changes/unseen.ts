import { type Context, check, eachOf, type RequirementId, type Resource } from '../../../../harness/index.ts';
import {
  adviceFor,
  changerOf,
  costTypesOf,
  endpointProperty,
  filteredCostMap,
  networkMap,
  takesConstraints,
} from '../../../rfc7285/index.ts';
import { ORDER, PROPERTY_ORDER } from '../../events/order.ts';
import { FULL, PATCH_RULES, patchTypesOf } from '../../events/updates.ts';
import { MULTIPART, STREAM_MEDIA } from '../../resources/media-types.ts';
import { updateStream } from '../../resources/update-stream.ts';
import { withData } from '../shared/baseline.ts';
import { FULL_REPLACEMENT, listedBy } from '../shared/services.ts';
import { CHANGE_RULES, CURRENT } from './copy-judge.ts';
import { AFTER_STOPPED, ALL_CHANGE_RULES, PART_RULES } from './subscribers.ts';

const APPLIES = 'rfc8895/5.2/patch-applies';

function explainUnseen(service: Resource, context: Context): void {
  const { site, expect, observations, tally } = context;
  const advice = observations.failureAmong([CURRENT, FULL_REPLACEMENT], [service.id])?.message ?? adviceFor(context);
  const carried = listedBy(service, site);
  const patched = carried.filter((resource) => patchTypesOf(service, resource)?.length !== 0);
  const lacks: [RequirementId[], boolean, string][] = [
    [PATCH_RULES, patched.length === 0, 'announces no patches'],
    [PART_RULES, !patched.some(({ mediaType }) => mediaType === MULTIPART), 'patches no multipart resource'],
    [
      ['rfc8895/5.2/multipart-parts'],
      !carried.some(({ mediaType }) => mediaType === MULTIPART),
      'carries no multipart resource',
    ],
    [
      CHANGE_RULES.filter((id) => id.includes('/9.3/')),
      !carried.some((each) => each.is(filteredCostMap) && takesConstraints(each)),
      'carries no cost filter with constraints',
    ],
    [
      ['rfc8895/9.4/ranks-current'],
      !carried.some((each) => costTypesOf(each).some(({ mode }) => mode === 'ordinal')),
      'carries no ordinal costs',
    ],
    [
      ['rfc8895/9.2/timely-dependents'],
      !carried.some((each) => each.kind.dependsOn(each).length > 0),
      'carries nothing that depends on a network map',
    ],
    [
      [PROPERTY_ORDER],
      !(carried.some((each) => each.is(endpointProperty)) && carried.some((each) => each.is(networkMap))),
      'does not carry a network map and endpoint properties',
    ],
    [
      ['rfc8895/6.7.2/across-services'],
      !site.all(updateStream).some((other) => other !== service && other.uses.some((id) => service.uses.includes(id))),
      'shares no resource with another update stream',
    ],
    [
      ['rfc8895/6.5/stale-tag', 'rfc8895/6.5/current-tag'],
      !carried.some((each) => each.is(networkMap)),
      'carries no network map',
    ],
    [[AFTER_STOPPED], service.capability('support-stream-control') === false, 'offers no stream control'],
  ];
  if (!changerOf(context).shown && observations.of(ORDER).passedOn.has(service.id))
    expect.rule(ORDER).note('Only the order of first replacements was seen, since no data changed.');
  const absent = lacks.flatMap(([rules, lacking, what]) => (lacking ? rules.map((rule) => ({ rule, what })) : []));
  for (const { rule, what } of absent) expect.rule(rule).notOffered(`${service.id} ${what}.`);
  for (const rule of ALL_CHANGE_RULES.filter(
    (id) => id !== 'rfc8895/6.3/null-values' && !absent.some((each) => each.rule === id),
  )) {
    const { indirect, denials } = observations.of(rule);
    if (indirect.blocked.size === 0) expect.rule(rule).notExercised(denials.get(service.id) ?? advice);
  }
  for (const type of tally.counts.updates[FULL] || observations.of(APPLIES).passedOn.size > 0
    ? [STREAM_MEDIA.mergePatch, STREAM_MEDIA.jsonPatch]
    : []) {
    const announced = carried.some((resource) => patchTypesOf(service, resource)?.includes(type));
    if (announced && !tally.counts.updates[type]) expect.rule(APPLIES).untested(`No patch of the type ${type} came.`);
  }
}

export const unseenChecks = [
  check(
    CURRENT,
    eachOf(updateStream),
    {
      sends: 'With no driver, trigger or --watch: nothing.',
      expects:
        'Nothing. A rule about change that was not seen is untested, or not applicable if no stream could show it.',
      also: ALL_CHANGE_RULES,
      phase: 'last',
    },
    async (service, context) => {
      await withData(service, context);
      explainUnseen(service, context);
    },
  ),
];
