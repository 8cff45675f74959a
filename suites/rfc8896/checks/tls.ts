import { type Context, check, narrowed, Untested } from '../../../harness/index.ts';
import { endpointCost, filteredCostMap } from '../../rfc7285/index.ts';
import { givenAttributes } from '../resources/calendars.ts';
import { eachWithCalendars } from './subjects.ts';

const VERSIONS = ['TLSv1.2', 'TLSv1.3'] as const;

/** A refusal counts only if it repeats, around a handshake that leaves the choice to the server and succeeds. */
export async function lastingRefusal(
  url: URL,
  version: (typeof VERSIONS)[number],
  { client }: Context,
): Promise<string | undefined> {
  if (!(await client.refusalOfTls(url, version))) return undefined;
  if (await client.refusalOfTls(url)) throw new Untested(`${url.origin} refuses handshakes in any version at times.`);
  return client.refusalOfTls(url, version);
}

const oneOfEachOrigin = narrowed(eachWithCalendars, eachWithCalendars.none, (resource, site) => {
  const calendared = site.all(filteredCostMap, endpointCost).filter((each) => givenAttributes(each) !== undefined);
  return calendared.find(({ url }) => url.origin === resource.url.origin) === resource;
});

export const tlsChecks = [
  check(
    'rfc8896/7/tls-versions',
    oneOfEachOrigin,
    {
      sends: 'To each https origin that has calendars, a handshake in TLS 1.2 alone and one in TLS 1.3 alone.',
      expects: 'That both succeed.',
    },
    async (resource, context) => {
      const { expect, client } = context;
      const url = client.origins.route(resource.url);
      if (url.protocol !== 'https:') return expect.notExercised('No request used TLS: give an https URL.');
      for (const version of VERSIONS) {
        const refusal = await lastingRefusal(resource.url, version, context);
        expect.of(resource).that(refusal === undefined, {
          message: `${url.origin} refuses a handshake in ${version.replace('v', ' ')}`,
          expected: 'both TLS 1.2 and TLS 1.3',
          actual: refusal,
        });
      }
    },
  ),
];
