import { check } from '../../../harness/checks/check.ts';
import type { Context } from '../../../harness/checks/context.ts';
import { each } from '../../../harness/checks/scopes.ts';
import { MEDIA } from '../../../harness/messages/media-types.ts';
import { ORDER, PROPERTY_ORDER } from '../../../harness/streams/order.ts';
import { FULL, PATCH_RULES, patchTypesOf } from '../../../harness/streams/updates.ts';
import type { RequirementId } from '../../../requirements/catalogue.ts';
import { adviceFor } from '../../rfc7285/changes.ts';
import { baseline } from '../baseline.ts';
import { FULL_REPLACEMENT, listedBy, type Service } from '../services.ts';
import { AFTER_STOPPED, ALL_CHANGE_RULES, PART_RULES } from './audience.ts';
import { CHANGE_RULES, CURRENT } from './blame.ts';

const APPLIES = 'rfc8895/5.2/patch-applies';

function explainUnseen(service: Service, context: Context): void {
  const { site, expect, ledger, tally } = context;
  const advice = ledger.failureAmong([CURRENT, FULL_REPLACEMENT], [service.id])?.message ?? adviceFor(context);
  const carried = listedBy(service, site);
  const patched = carried.filter((resource) => patchTypesOf(service, resource)?.length !== 0);
  const lacks: [RequirementId[], boolean, string][] = [
    [PATCH_RULES, patched.length === 0, 'announces no patches'],
    [PART_RULES, !patched.some(({ mediaType }) => mediaType === MEDIA.multipart), 'patches no multipart resource'],
    [
      ['rfc8895/5.2/multipart-parts'],
      !carried.some(({ mediaType }) => mediaType === MEDIA.multipart),
      'carries no multipart resource',
    ],
    [
      CHANGE_RULES.filter((id) => id.includes('/9.3/')),
      !carried.some((each) => each.is('filtered-cost-map') && each.takesConstraints),
      'carries no cost filter with constraints',
    ],
    [
      ['rfc8895/9.4/ranks-current'],
      !carried.some(({ costTypes }) => costTypes.some(({ mode }) => mode === 'ordinal')),
      'carries no ordinal costs',
    ],
    [
      ['rfc8895/9.2/timely-dependents'],
      !carried.some((each) => each.uses.length + each.properties.length > 0),
      'carries nothing that depends on a network map',
    ],
    [
      [PROPERTY_ORDER],
      !(carried.some((each) => each.is('endpoint-property')) && carried.some((each) => each.is('network-map'))),
      'does not carry a network map and endpoint properties',
    ],
    [
      ['rfc8895/6.7.2/across-services'],
      !site
        .all('update-stream')
        .some((other) => other !== service && other.uses.some((id) => service.uses.includes(id))),
      'shares no resource with another update stream',
    ],
    [
      ['rfc8895/6.5/stale-tag', 'rfc8895/6.5/current-tag'],
      !carried.some((each) => each.is('network-map')),
      'carries no network map',
    ],
    [[AFTER_STOPPED], service.capability('support-stream-control') === false, 'offers no stream control'],
  ];
  if (!context.changer.shown && ledger.account(ORDER).passedOn.has(service.id))
    expect.rule(ORDER).note('Only the order of first replacements was seen, since no data changed.');
  const absent = lacks.flatMap(([rules, lacking, what]) => (lacking ? rules.map((rule) => ({ rule, what })) : []));
  for (const { rule, what } of absent) expect.rule(rule).notOffered(`${service.id} ${what}.`);
  for (const rule of ALL_CHANGE_RULES.filter(
    (id) => id !== 'rfc8895/6.3/null-values' && !absent.some((each) => each.rule === id),
  )) {
    const { feeders, denials } = ledger.account(rule);
    if (feeders.blocked.size === 0) expect.rule(rule).moot(denials.get(service.id) ?? advice);
  }
  for (const type of tally.counts.updates[FULL] || ledger.account(APPLIES).passedOn.size > 0
    ? [MEDIA.mergePatch, MEDIA.jsonPatch]
    : []) {
    const announced = carried.some((resource) => patchTypesOf(service, resource)?.includes(type));
    if (announced && !tally.counts.updates[type]) expect.rule(APPLIES).untested(`No patch of the type ${type} came.`);
  }
}

export const unseenChecks = [
  check(
    CURRENT,
    each.updateStream,
    {
      sends: 'With no driver, trigger or --watch: nothing.',
      expects:
        'Nothing. A rule about change that was not seen is untested, or not applicable if no stream could show it.',
      also: ALL_CHANGE_RULES,
      phase: 'last',
    },
    async (service, context) => {
      await baseline(service, context);
      explainUnseen(service, context);
    },
  ),
];
