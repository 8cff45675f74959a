import { type Check, check } from '../../harness/checks/check.ts';
import { each } from '../../harness/checks/scopes.ts';
import { show } from '../../harness/json/values.ts';
import { nameOf } from '../../harness/messages/meta.ts';
import type { Resource } from '../../harness/site/resource.ts';
import type { Site } from '../../harness/site/site.ts';
import { Blocked } from '../../harness/verdicts/outcomes.ts';
import type { RequirementId } from '../../requirements/catalogue.ts';
import { FROM_THE_IRD } from './directory.ts';

const costResources = (site: Site): Resource[] => site.all('cost-map', 'filtered-cost-map', 'endpoint-cost');
const hasRoutingcost = ({ costTypes }: Resource): boolean => costTypes.some(({ metric }) => metric === 'routingcost');

function offers(
  rule: RequirementId,
  what: string,
  among: (site: Site) => Resource[],
  fits: (r: Resource) => boolean,
): Check {
  return check(rule, each.server, { sends: FROM_THE_IRD, expects: `An entry for ${what}.` }, (site, { expect }) => {
    if (among(site).some(fits)) return expect.pass();
    site.assertWhole();
    const hidden = among(site)
      .filter(({ costTypes }) => costTypes.length === 0)
      .map((resource) => site.costTypeFailure(resource));
    if (hidden.some(Boolean)) throw hidden.find(Boolean);
    expect.of(site.root).fail({ message: `no IRD lists ${what}`, expected: `an entry for ${what}` });
  });
}

/** What every server must offer, and what it can offer only once. */
export const offerChecks = [
  offers('rfc7285/11.2.1/offered', 'a full network map', (site) => site.all('network-map'), Boolean),
  offers('rfc7285/6.1.1.1/routingcost', 'a resource with the metric routingcost', costResources, hasRoutingcost),
  offers(
    'rfc7285/11.2.3/routingcost-map',
    'a full cost map with the metric routingcost',
    (site) => site.all('cost-map'),
    hasRoutingcost,
  ),
  offers(
    'rfc7285/6.1.2/numerical-or-ordinal',
    'a resource with the numerical or the ordinal mode',
    costResources,
    ({ baseCostTypes }) => baseCostTypes.length > 0,
  ),

  check(
    'rfc7285/11.4.1.4/pid-for-every-map',
    each.networkMap,
    { sends: FROM_THE_IRD, expects: 'An endpoint property resource that announces the pid of this map.' },
    (map, { expect, site }) => {
      const [property, lookups] = [`${map.id}.pid`, site.all('endpoint-property')];
      if (lookups.some(({ properties }) => properties.includes(property))) return expect.pass();
      site.assertWhole();
      const silent = lookups.find(({ properties }) => properties.length === 0);
      if (silent) throw new Blocked('rfc7285/11.4.1.4/capabilities', silent.id);
      expect.of(map).fail({
        message: `no resource announces the property ${show(property)}`,
        expected: `${show(property)} in the "prop-types" of an endpoint property resource`,
        actual: show(lookups.flatMap(({ properties }) => properties)),
      });
    },
  ),

  check(
    'rfc7285/6.1/one-map-per-cost-type',
    each.costMap,
    { sends: FROM_THE_IRD, expects: 'No other full cost map with the same metric, mode and network map.' },
    (costMap, { expect, site }) => {
      const [type, ...more] = costMap.costTypes;
      if (!type) throw site.costTypeFailure(costMap);
      if (more.length > 0) throw new Blocked('rfc7285/11.2.3.4/one-cost-type', costMap.id);
      const map = site.mapOf(costMap);
      const first = site.fullCostMap(map, type) ?? costMap;
      expect.of(costMap).that(first === costMap, {
        message: `${show(first.id)} is already the ${nameOf(type)} map of ${show(map.id)}`,
        expected: 'one full cost map for each cost type and network map',
      });
    },
  ),
];
