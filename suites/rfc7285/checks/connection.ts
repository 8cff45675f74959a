import { check, narrowed, unlessUntested } from '../../../harness/index.ts';
import { eachPost } from './shared/subjects.ts';

/** More than one packet, which is where a server may stop reading. */
const BODY_BYTES = 4096;

export const connectionChecks = [
  check(
    'rfc7285/8.3/http',
    narrowed(
      eachPost,
      eachPost.none,
      (resource, site) => resource === site.resources.find(({ kind }) => kind.members.length > 0),
    ),
    {
      sends: 'A valid POST padded with spaces to 4 KiB, and then a GET to the IRD on the same connection.',
      expects: 'The IRD, or a closed connection.',
    },
    async (resource, { client, data, samples }) => {
      const input = await unlessUntested(() => samples.input(resource, data));
      if (input) await client.tryReuseAfter(client.requestFor(resource, JSON.stringify(input).padEnd(BODY_BYTES)));
    },
  ),
];
