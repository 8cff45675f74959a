import { check, narrowed, type Resource } from '../../../harness/index.ts';
import { lastingRefusal } from '../../rfc8896/index.ts';
import { filteredPropertyMap, propertyMap } from '../resources/property-map.ts';
import { eachMap } from './subjects.ts';

const originOf = ({ location }: Resource): string => (location instanceof URL ? location.origin : '');

const oneOfEachOrigin = narrowed(
  eachMap,
  eachMap.none,
  (resource, site) =>
    site.all(propertyMap, filteredPropertyMap).find((map) => originOf(map) === originOf(resource)) === resource,
);

export const tlsChecks = [
  check(
    'rfc9240/11/tls-1-3',
    oneOfEachOrigin,
    {
      sends: 'To each https origin that has property maps, a handshake in TLS 1.3 alone.',
      expects: 'That it succeeds.',
    },
    async (resource, context) => {
      const { expect, client } = context;
      const { protocol, origin } = client.origins.route(resource.url);
      if (protocol !== 'https:') return expect.notExercised('No request used TLS: give an https URL.');
      const refusal = await lastingRefusal(resource.url, 'TLSv1.3', context);
      const flaw = { message: `${origin} refuses a handshake in TLS 1.3`, expected: 'TLS 1.3', actual: refusal };
      expect.of(resource).that(refusal === undefined, flaw);
    },
  ),
];
