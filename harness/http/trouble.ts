export type Trouble = 'dropped' | 'unreachable' | 'malformed' | 'not-tls' | 'tls' | 'oversized' | 'proxy';

export class BodyTooLarge extends Error {}

const DROPPED = new Set(['UND_ERR_SOCKET', 'ECONNRESET', 'EPIPE', 'UND_ERR_RES_CONTENT_LENGTH_MISMATCH']);

/** Sorts a failed exchange by what it says about the server. Anything else is a fault of ours. */
export function troubleOf(error: unknown): Trouble | undefined {
  if (error instanceof BodyTooLarge) return 'oversized';
  if (!(error instanceof Error)) return undefined;
  const code = String((error as { code?: unknown }).code ?? '');
  if (/^Proxy /.test(error.message) || /^UND_ERR_(PRX|SOCKS)/.test(code)) return 'proxy';
  if (code === 'UND_ERR_HEADERS_OVERFLOW') return 'oversized';
  if (DROPPED.has(code) || /Invalid EOF state/.test(error.message)) return 'dropped';
  if (error.name === 'HTTPParserError' || code.startsWith('HPE_') || code.startsWith('Z_')) return 'malformed';
  if (code === 'ERR_SSL_WRONG_VERSION_NUMBER' || code === 'ERR_SSL_PACKET_LENGTH_TOO_LONG') return 'not-tls';
  if (/SSL|TLS|CERT|SIGNATURE|ISSUER|INVALID_(CA|PURPOSE)/.test(code)) return 'tls';
  return /^E[A-Z_]+$/.test(code) && !code.startsWith('ERR_') ? 'unreachable' : undefined;
}

const TLS_CAUSES: [RegExp, cause: string, hint: string][] = [
  [/ALTNAME/, 'its certificate is for another name', 'Use a name that the certificate lists, or --insecure.'],
  [/CERT_HAS_EXPIRED|NOT_YET_VALID/, 'its certificate has expired or is not yet valid', 'Renew it, or use --insecure.'],
  [
    /CERTIFICATE_REQUIRED|HANDSHAKE_FAILURE/,
    'it refused the handshake',
    'If it wants a client certificate, give --cert and --key.',
  ],
  [/ALERT_.*(CERTIFICATE|UNKNOWN_CA)/, 'it refused our client certificate', 'Check --cert and --key.'],
  [
    /SELF_SIGNED|UNABLE_TO|UNTRUSTED/,
    'its certificate is self-signed or from an unknown authority',
    'Name the authority with --cacert FILE, or use --insecure.',
  ],
];

export function explainTls(code: string): { cause: string; hint: string } {
  const [, cause = 'the handshake failed', hint = 'Check --cacert, --cert and --key.'] =
    TLS_CAUSES.find(([pattern]) => pattern.test(code)) ?? [];
  return { cause, hint };
}
