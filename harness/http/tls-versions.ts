import { createSecureContext, type SecureVersion } from 'node:tls';
import { openSocket, type Route } from './sockets.ts';
import { isTrouble } from './trouble.ts';

/** Errors that come only after both sides have agreed on the version. */
const ABOUT_CERTIFICATES = /CERT|SELF_SIGNED|UNABLE_TO|UNTRUSTED|UNKNOWN_CA/;

/** Makes a handshake in one version, or in any, and gives the error code if the server turns it down. */
export async function refusalOfTls(
  route: Route,
  version: SecureVersion | undefined,
  signal: AbortSignal,
): Promise<string | undefined> {
  // No request follows, and a cipher that Node leaves out by default must not look like a version that the server lacks.
  const ciphers = version === 'TLSv1.2' ? 'ALL:!aNULL' : undefined;
  const secureContext = createSecureContext({ ...route.tls, minVersion: version, maxVersion: version, ciphers });
  try {
    const socket = await openSocket({ ...route, tls: { ...route.tls, secureContext } }, ['h2', 'http/1.1'], signal);
    socket.end().resume().unref();
    return undefined;
  } catch (error) {
    if (!isTrouble(error, 'tls', 'not-tls', 'dropped')) throw error;
    return ABOUT_CERTIFICATES.test(error.code) ? undefined : error.code;
  }
}
