import { variant } from '../../core/variant.ts';
import { isObject } from '../../data/json.ts';
import { AltoError, invalidValue, isName } from '../../data/protocol.ts';
import { anything, copy, errorOf, type Loose, onError, onReadError, onRefusal, refusing } from '../../edits/index.ts';

function isMalformed({ details: { field, value } }: AltoError): boolean {
  if (typeof value !== 'string') return false;
  if (field === 'constraints') return !/^(gt|ge|lt|le|eq)\s+[-+.\d]/.test(value);
  return /^(pids|endpoints)/.test(field ?? '') || !/^[\w:@.-]*$/.test(value);
}

const withoutMalformed = (list: unknown) =>
  Array.isArray(list)
    ? list.map((pid) => (typeof pid === 'string' && !isName(pid) ? 'skipped-as-unknown' : pid))
    : list;

/** How bad requests are answered. */
export const errorVariants = [
  variant(
    'errors-422',
    'Bad queries get status 422',
    onRefusal(['query'], (refusal) => ({ ...refusal, status: 422 })),
  ),
  variant(
    'terse-errors',
    'Errors to queries have only their code',
    onError(['query'], (meta) => {
      for (const name of ['field', 'value', 'syntax-error']) delete meta[name];
    }),
  ),
  variant(
    'reversed-field',
    'A nested "field" in the error to a query is written from the inside out',
    onError(['query'], (meta) => {
      meta.field &&= meta.field.split('/').reverse().join('/');
    }),
  ),
  variant(
    'malformed-as-syntax',
    'A malformed name, address or constraint gets E_SYNTAX',
    onReadError(anything, (error) => isMalformed(error) && new AltoError('E_SYNTAX')),
  ),
  variant(
    'non-object-as-syntax',
    'Input that is no object gets E_SYNTAX',
    onReadError(anything, (_, input) => !isObject(input) && new AltoError('E_SYNTAX')),
  ),
  variant(
    'empty-as-missing',
    'An empty list that needs an element gets E_MISSING_FIELD',
    onReadError(
      anything,
      ({ code, details }) =>
        code === 'E_INVALID_FIELD_VALUE' && !('value' in details) && new AltoError('E_MISSING_FIELD', details),
    ),
  ),
  variant('last-error-first', 'Of several faults, one outside the cost type is reported', {
    read(next, resource, input, client) {
      const others =
        isObject(input) && errorOf(() => next(resource, { ...input, 'cost-type': resource.costTypes[0] }, client));
      if (others) throw others;
      return next(resource, input, client);
    },
  }),
  variant('skips-malformed-pids', 'A filter treats a malformed PID name as an unknown one', {
    read(next, resource, input: Loose, client) {
      if (!isObject(input) || !input.pids) return next(resource, input, client);
      const pids = copy(input.pids);
      for (const name of ['srcs', 'dsts']) if (pids[name]) pids[name] = withoutMalformed(pids[name]);
      return next(resource, { ...input, pids: withoutMalformed(pids) }, client);
    },
  }),
  variant(
    'ipv4-only',
    'The maps start with no IPv6 prefix, and IPv6 endpoints are refused while they have none',
    (core) => ({
      load(next, state, previous) {
        const withoutIpv6 = JSON.stringify(state, (key, value) =>
          key === 'ipv6' && Array.isArray(value) ? undefined : value,
        );
        return next(previous ? state : JSON.parse(withoutIpv6), previous);
      },
      ...refusing(['properties', 'endpoint-costs'], (_, { srcs, dsts, endpoints }) => {
        const ipv6 = [...srcs, ...dsts, ...endpoints].find((endpoint) => endpoint.startsWith('ipv6:'));
        const inUse = [...core.snapshot.maps.values()].some(({ pids }) =>
          Object.values(pids).some((group) => group.ipv6),
        );
        return ipv6 !== undefined && !inUse && invalidValue('endpoints', ipv6);
      }),
    }),
  ),
];
