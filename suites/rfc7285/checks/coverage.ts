import type { Answer, Context, PrefixTable, Range } from '../../../harness/index.ts';
import {
  Blocked,
  check,
  eachOf,
  intact,
  list,
  pointer,
  prefixesBetween,
  show,
  Untested,
} from '../../../harness/index.ts';
import { isMap, type MapContent } from '../messages/network-map.ts';
import { everythingFrom } from '../resources/choices.ts';
import { filteredNetworkMap } from '../resources/filtered-network-map.ts';
import { type MapResource, networkMap } from '../resources/network-map.ts';

const NAMED_GAPS = 12;
const NO_PREFIXES = 'The network map has no prefixes.';

function nameGaps({ family }: PrefixTable, gaps: Range[]): string {
  const names: string[] = [];
  for (const { first, end } of gaps) {
    for (const { text } of prefixesBetween(family, first, end)) {
      if (names.length === NAMED_GAPS) return `${family} ${names.join(', ')} and more, in ${gaps.length} gaps in all`;
      names.push(text);
    }
  }
  return `${family} ${names.join(', ')}`;
}

/** An overlap in a filtered map is one in the full map, so that can stand in for a map which we cannot read. */
async function mapOrStandIn(resource: MapResource, context: Context): Promise<Answer<MapContent>> {
  const { data, site } = context;
  try {
    return intact(await data.sample(resource));
  } catch (error) {
    const filter = site.all(filteredNetworkMap).find(({ uses }) => uses.includes(resource.id));
    const answer = error instanceof Blocked && filter ? await everythingFrom(filter, context.answers) : undefined;
    if (!isMap(answer)) throw error;
    return { ...answer, loss: error as Blocked };
  }
}

export const coverageChecks = [
  check(
    'rfc7285/11.2.2/complete',
    eachOf(networkMap),
    {
      sends: 'A GET to each network map.',
      expects: 'For each address type in the map, prefixes that leave no address out. The computation is exact.',
      also: ['rfc7285/11.2.2/full-reach'],
    },
    async (resource, { expect, data }) => {
      const answer = intact(await data.sample(resource));
      if (answer.map.families.length === 0) throw answer.loss ?? new Untested(NO_PREFIXES);
      for (const family of answer.map.families) {
        const table = answer.map.table(family);
        const all = table.gaps();
        const gaps = all.filter((gap) => !answer.map.mayHold(family, gap));
        if (gaps.length === 0 && all.length > 0) {
          expect.untested(String(answer.loss?.message));
          continue;
        }
        const reach = expect.of(answer, 'rfc7285/11.2.2/full-reach');
        const flaw = { expected: `a PID for every ${family} address`, path: '/network-map' };
        if (gaps.length === 0) {
          expect.of(answer).pass();
          reach.pass();
          continue;
        }
        const [outermost, ...others] = table.outermost();
        if (others.length > 0) {
          expect.of(answer).fail({ message: `no PID covers ${nameGaps(table, gaps)}`, ...flaw }, family);
        } else {
          expect.of(answer).pass();
          reach.fail({ message: `no PID covers the ${family} addresses outside ${outermost?.text}`, ...flaw }, family);
        }
      }
    },
  ),

  check(
    'rfc7285/11.2.2/no-overlap',
    eachOf(networkMap),
    { sends: 'A GET to each network map.', expects: 'No prefix in two PIDs, however it is spelt.' },
    async (resource, context) => {
      const { expect } = context;
      const answer = await mapOrStandIn(resource, context);
      if (answer.map.families.length === 0) throw answer.loss ?? new Untested(NO_PREFIXES);
      if (answer.loss) expect.untested(answer.loss.message);
      for (const family of answer.map.families) {
        expect.of(answer).none(answer.map.table(family).overlaps(), ({ prefix, pids }) => ({
          message: `${prefix} stands in the PIDs ${list(pids.toSorted().map((pid) => show(pid)))}`,
          expected: 'each prefix in one PID',
          path: pointer(['network-map', pids[0] as string, family]),
        }));
      }
    },
  ),
];
