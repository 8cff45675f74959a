import { permission, untestable } from '../../../harness/index.ts';

export const securityRequirements = [
  untestable(
    'MUST',
    'rfc9241/8/authenticates-clients',
    'The server authenticates the upstream CDN',
    [1, 2],
    'The method is agreed elsewhere, and can be one that a client does not see, such as a private network.',
  ),
  untestable(
    'MUST',
    'rfc9241/8/digest',
    'The server supports HTTP Digest',
    [3],
    'A server that does not ask for credentials can still support it. One that asks is judged under rfc7285/8.3.5/digest.',
  ),
  permission('rfc9241/8/mutual-tls', 'The server can also support client certificates', [4]),
  untestable(
    'SHOULD',
    'rfc9241/8/isolation',
    'Each upstream CDN has advertisements of its own, and no IRD lists them all',
    [5, 6],
    'We are one client, and cannot know which others there are or what they are shown.',
  ),
];
