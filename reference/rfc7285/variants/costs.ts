import type { Query } from '../../core/queries.ts';
import type { Wrappers } from '../../core/seams.ts';
import { through } from '../../core/through.ts';
import { changeVariant, variant } from '../../core/variant.ts';
import {
  COSTS,
  changeCosts,
  copy,
  costsIn,
  entriesOf,
  extraCostType,
  isOrdinal,
  onAnswer,
  onReply,
  ordinalMap,
  plainFilter,
} from '../../edits/index.ts';
import { meets } from '../services/costs.ts';
import { ENDPOINT_COSTS, FILTERED_COSTS, RANKS } from './rules.ts';

/** Changes costs before the constraints are applied to them. */
function recosting(
  applies: (query: Query, kind: string) => boolean,
  changeFor: (all: number[]) => (cost: number) => number,
): Wrappers {
  return {
    answer(next, resource, query, snapshot) {
      if (!applies(query, resource.kind)) return next(resource, query, snapshot);
      const message = copy(next(resource, { ...query, constraints: [] }, snapshot));
      const change = changeFor(entriesOf(costsIn(message)).flatMap(([, row]) => Object.values<number>(row)));
      changeCosts(message, (cost) => (meets(change(cost), query.constraints) ? change(cost) : undefined));
      for (const [src, row] of entriesOf(costsIn(message)))
        if (entriesOf(row).length === 0) delete costsIn(message)[src];
      return message;
    },
  };
}

const ranked = ({ costType }: Query) => isOrdinal(costType);

function afresh(all: number[]): (rank: number) => number {
  const ranks = new Map([...new Set(all)].sort((a, b) => a - b).map((rank, index) => [rank, index]));
  return (rank) => ranks.get(rank) ?? 0;
}

/** Ranks, modes and endpoint costs. */
export const costVariants = [
  variant(
    'ranks-with-gaps',
    [...RANKS, ...FILTERED_COSTS],
    'Ranks start at 0 and rise by tens',
    recosting(ranked, () => (rank) => (rank - 1) * 10),
  ),
  variant(
    'tied-ranks',
    [...RANKS, ...FILTERED_COSTS],
    'Neighbouring costs share a rank',
    recosting(ranked, () => (rank) => Math.ceil(rank / 3)),
  ),
  through(
    'cost-filter',
    changeVariant(
      'ranks-afresh',
      [...RANKS, ...FILTERED_COSTS, 'rfc8895/9.4/ranks-current'],
      'Each answer numbers its own ranks',
      recosting(ranked, afresh),
    ),
  ),
  variant(
    'hopcount-ranks-reversed',
    [...RANKS, 'rfc7285/11.3.2.6/matches-full-map'],
    'For hopcount, a higher cost has a better rank',
    recosting(
      (query) => ranked(query) && query.costType?.['cost-metric'] === 'hopcount',
      (all) => {
        const last = all.reduce((a, b) => Math.max(a, b), 0);
        return (rank) => last - rank;
      },
    ),
  ),
  variant(
    'ranks-with-fraction',
    [...RANKS, 'rfc8895/6.4/full-replacement'],
    'Ordinal cost maps write 2 as 2.0',
    onReply(ordinalMap, (sent) => ({ ...sent, body: sent.body && `${sent.body}`.replace(/(":\d+)(?=[,}])/g, '$1.0') })),
  ),
  variant(
    'private-mode',
    ['rfc9274/3.2/mode-name', 'rfc9274/3.2/mode-registered', 'rfc7285/9.2.2/serves-post', 'rfc7285/6.1.2.1/numbers'],
    'A filter offers a private mode whose costs are strings',
    {
      ...extraCostType('priv:grade', 'routingcost'),
      ...onAnswer(
        plainFilter,
        (message, { costType }) =>
          costType?.['cost-mode'] === 'priv:grade' && changeCosts(message, (cost) => (cost < 10 ? 'near' : 'far')),
      ),
    },
  ),
  variant(
    'echoes-description',
    [
      'rfc7285/10.7/description',
      'rfc7285/11.2.3.6/cost-type',
      'rfc7285/11.3.2.3/ignores-description',
      'rfc7285/11.5.1.3/ignores-description',
    ],
    'The cost type of an answer has a description',
    onAnswer(COSTS, ({ meta }) => {
      meta['cost-type'].description = 'As the operator set it';
    }),
  ),
  variant(
    'own-endpoint-costs',
    ENDPOINT_COSTS,
    'Endpoint costs differ from the cost map',
    recosting(
      (query, kind) => kind === 'endpoint-costs' && !ranked(query),
      () => (cost) => cost * 2 + 1,
    ),
  ),
  variant(
    'sparse-endpoint-costs',
    ENDPOINT_COSTS,
    'Endpoint costs leave out pairs of different address types, and an endpoint to itself',
    onAnswer('endpoint-costs', (message) =>
      changeCosts(message, (cost, src, dst) => (src !== dst && src.slice(0, 4) === dst.slice(0, 4) ? cost : undefined)),
    ),
  ),
  variant('translated-client', 'rfc7285/11.5.1.3/client-address', 'The server sees every client at 192.0.2.77', {
    read: (next, resource, input) => next(resource, input, 'ipv4:192.0.2.77'),
  }),
];
