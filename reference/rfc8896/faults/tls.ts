import { fault, spreadingTo } from '../../core/fault.ts';

/** The versions of TLS. */
export const tlsFaults = [
  {
    ...spreadingTo(
      ['rfc9240/11/tls-1-3'],
      fault('tls-1.2-only', 'rfc8896/7/tls-versions', 'Over https, only TLS 1.2 is spoken', {
        tlsVersions: () => ({ maxVersion: 'TLSv1.2' }),
      }),
    ),
    needsTls: true,
  },
  {
    ...fault('tls-1.3-only', 'rfc8896/7/tls-versions', 'Over https, only TLS 1.3 is spoken', {
      tlsVersions: () => ({ minVersion: 'TLSv1.3' }),
    }),
    needsTls: true,
  },
];
