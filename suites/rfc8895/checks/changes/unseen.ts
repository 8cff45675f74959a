import type { Context, Kind, RequirementId, Resource } from '../../../../harness/index.ts';
import { check, eachOf } from '../../../../harness/index.ts';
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
import { withData } from '../shared/first-stream.ts';
import { FULL_REPLACEMENT, listedBy } from '../shared/services.ts';
import { ACROSS, CHANGE_RULES, CURRENT, TIMELY } from './copy-judge.ts';
import { AFTER_STOPPED, ALL_CHANGE_RULES, PART_RULES } from './subscribers.ts';

const APPLIES = 'rfc8895/5.2/patch-applies';

/** The rules about change that a service cannot bring into play, each with the reason. */
function rulesNotOfferedBy(service: Resource): Map<RequirementId, string> {
  const carried = listedBy(service);
  const patched = carried.filter((resource) => patchTypesOf(service, resource)?.length !== 0);
  const carries = (kind: Kind): boolean => carried.some((each) => each.is(kind));
  const isMultipart = ({ mediaType }: Resource): boolean => mediaType === MULTIPART;
  const hasRanks = (each: Resource): boolean => costTypesOf(each).some(({ mode }) => mode === 'ordinal');
  const constrained = carried.some((each) => each.is(filteredCostMap) && takesConstraints(each));
  const dependent = carried.some((each) => each.kind.dependsOn(each).length > 0);
  const others = service.site.all(updateStream).filter((other) => other !== service);
  const shared = others.some(({ uses }) => uses.some((id) => service.uses.includes(id)));
  const needs: [RequirementId[], boolean, string][] = [
    [PATCH_RULES, patched.length > 0, 'announces no patches'],
    [PART_RULES, patched.some(isMultipart), 'patches no multipart resource'],
    [['rfc8895/5.2/multipart-parts'], carried.some(isMultipart), 'carries no multipart resource'],
    [CHANGE_RULES.filter((id) => id.includes('/9.3/')), constrained, 'carries no cost filter with constraints'],
    [['rfc8895/9.4/ranks-current'], carried.some(hasRanks), 'carries no ordinal costs'],
    [[TIMELY], dependent, 'carries nothing that depends on a network map'],
    [
      [PROPERTY_ORDER],
      [endpointProperty, networkMap].every(carries),
      'does not carry a network map and endpoint properties',
    ],
    [[ACROSS], shared, 'shares no resource with another update stream'],
    [['rfc8895/6.5/stale-tag', 'rfc8895/6.5/current-tag'], carries(networkMap), 'carries no network map'],
    [[AFTER_STOPPED], service.capability('support-stream-control') !== false, 'offers no stream control'],
  ];
  return new Map(needs.flatMap(([rules, met, what]) => (met ? [] : rules.map((id) => [id, `${service.id} ${what}.`]))));
}

function explainUnseen(service: Resource, context: Context): void {
  const { expect, observations } = context;
  const advice = observations.failureAmong([CURRENT, FULL_REPLACEMENT], [service.id])?.message ?? adviceFor(context);
  if (!changerOf(context).shown && observations.of(ORDER).passedOn.has(service.id))
    expect.rule(ORDER).note('Only the order of first replacements was seen, since no data changed.');
  const absent = rulesNotOfferedBy(service);
  for (const [rule, reason] of absent) expect.rule(rule).notOffered(reason);
  for (const rule of ALL_CHANGE_RULES.filter((id) => id !== 'rfc8895/6.3/null-values' && !absent.has(id))) {
    const { indirect, denials } = observations.of(rule);
    if (indirect.blocked.size === 0) expect.rule(rule).notExercised(denials.get(service.id) ?? advice);
  }
}

/** Once any update has come, an announced type of patch that never did is a gap. */
function noteUnseenPatchTypes(service: Resource, { expect, observations, tally }: Context): void {
  const { updates } = tally.counts;
  if (!updates[FULL] && observations.of(APPLIES).passedOn.size === 0) return;
  for (const type of [STREAM_MEDIA.mergePatch, STREAM_MEDIA.jsonPatch]) {
    const announced = listedBy(service).some((resource) => patchTypesOf(service, resource)?.includes(type));
    if (announced && !updates[type]) expect.rule(APPLIES).untested(`No patch of the type ${type} came.`);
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
      noteUnseenPatchTypes(service, context);
    },
  ),
];
