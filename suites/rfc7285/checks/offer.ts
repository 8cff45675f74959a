import type { Check, RequirementId, Resource, Site } from '../../../harness/index.ts';
import { Blocked, check, eachOf, show, theServer } from '../../../harness/index.ts';
import { nameOf } from '../messages/meta.ts';
import { baseCostTypesOf, costTypeFailure, costTypesOf, propertiesOf } from '../resources/capabilities.ts';
import { costMap, fullCostMap } from '../resources/cost-map.ts';
import { endpointCost } from '../resources/endpoint-cost.ts';
import { endpointProperty, otherPidLookups } from '../resources/endpoint-property.ts';
import { filteredCostMap } from '../resources/filtered-cost-map.ts';
import { mapOf, networkMap } from '../resources/network-map.ts';
import { FROM_THE_IRD } from './shared/subjects.ts';

const costResources = (site: Site): Resource[] => site.all(costMap, filteredCostMap, endpointCost);
const hasRoutingcost = (resource: Resource): boolean =>
  costTypesOf(resource).some(({ metric }) => metric === 'routingcost');

function offers(
  rule: RequirementId,
  what: string,
  among: (site: Site) => Resource[],
  fits: (r: Resource) => boolean,
): Check {
  return check(rule, theServer, { sends: FROM_THE_IRD, expects: `An entry for ${what}.` }, (site, { expect }) => {
    const offered = among(site).find(fits);
    if (offered) return expect.of(offered).pass();
    site.assertWhole();
    const hidden = among(site)
      .filter((resource) => costTypesOf(resource).length === 0)
      .map((resource) => costTypeFailure(resource));
    if (hidden.some(Boolean)) throw hidden.find(Boolean);
    expect.of(site.root).fail({ message: `no IRD lists ${what}`, expected: `an entry for ${what}` });
  });
}

/** What every server must offer, and what it can offer only once. */
export const offerChecks = [
  offers('rfc7285/11.2.1/offered', 'a full network map', (site) => site.all(networkMap), Boolean),
  offers('rfc7285/6.1.1.1/routingcost', 'a resource with the metric routingcost', costResources, hasRoutingcost),
  offers(
    'rfc7285/11.2.3/routingcost-map',
    'a full cost map with the metric routingcost',
    (site) => site.all(costMap),
    hasRoutingcost,
  ),
  offers(
    'rfc7285/6.1.2/numerical-or-ordinal',
    'a resource with the numerical or the ordinal mode',
    costResources,
    (resource) => baseCostTypesOf(resource).length > 0,
  ),

  check(
    'rfc7285/11.4.1.4/pid-for-every-map',
    eachOf(networkMap),
    { sends: FROM_THE_IRD, expects: 'An endpoint property resource that announces the pid of this map.' },
    (map, { expect, site }) => {
      const property = `${map.id}.pid`;
      const lookups = site.all(endpointProperty);
      const elsewhere = otherPidLookups.in(site).some((isOffered) => isOffered(map));
      if (elsewhere || lookups.some((lookup) => propertiesOf(lookup).includes(property))) return expect.of(map).pass();
      site.assertWhole();
      const silent = lookups.find((lookup) => propertiesOf(lookup).length === 0);
      if (silent) throw new Blocked('rfc7285/11.4.1.4/capabilities', silent.id);
      expect.of(map).fail({
        message: `no resource announces the property ${show(property)}`,
        expected: `${show(property)} in the "prop-types" of an endpoint property resource`,
        actual: show(lookups.flatMap(propertiesOf)),
      });
    },
  ),

  check(
    'rfc7285/6.1/one-map-per-cost-type',
    eachOf(costMap),
    { sends: FROM_THE_IRD, expects: 'No other full cost map with the same metric, mode and network map.' },
    (fullCosts, { expect }) => {
      const [type, ...more] = costTypesOf(fullCosts);
      if (!type) throw costTypeFailure(fullCosts);
      if (more.length > 0) throw new Blocked('rfc7285/11.2.3.4/one-cost-type', fullCosts.id);
      const map = mapOf(fullCosts);
      const first = fullCostMap(map, type, fullCosts) ?? fullCosts;
      expect.of(fullCosts).that(first === fullCosts, {
        message: `${show(first.id)} is already the ${nameOf(type)} map of ${show(map.id)}`,
        expected: 'one full cost map for each cost type and network map',
      });
    },
  ),
];
