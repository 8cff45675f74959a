import type { Head } from './messages.ts';

export type TroubleKind =
  | 'dropped'
  | 'unreachable'
  | 'malformed'
  | 'not-tls'
  | 'tls'
  | 'proxy'
  /** The server speaks HTTP, but not this version. */
  | 'version'
  | 'large-head'
  | 'large-body'
  | 'unknown-coding';

/** The bytes at fault, as text that is safe to print. */
function showBytes(bytes: Buffer): string {
  const escaped = (byte: string): string => `\\x${byte.charCodeAt(0).toString(16).padStart(2, '0')}`;
  return JSON.stringify(bytes.toString('latin1'))
    .replace(/\\u00(..)/g, '\\x$1')
    .replace(/[^ -~]/g, escaped);
}

/** Why an exchange gave no whole response. An error of any other class is a fault of ours. */
export class Trouble extends Error {
  readonly code: string;
  /** If the trouble came after it. */
  head?: Head;

  constructor(
    readonly kind: TroubleKind,
    message: string,
    { code = '', bytes }: { code?: string; bytes?: Buffer } = {},
  ) {
    super(bytes ? `${message}: ${showBytes(bytes.subarray(0, 100))}` : message);
    this.code = code;
  }
}

export function troubleOf(error: unknown): TroubleKind | undefined {
  return error instanceof Trouble ? error.kind : undefined;
}

export function isTrouble(error: unknown, ...kinds: TroubleKind[]): error is Trouble {
  return error instanceof Trouble && kinds.includes(error.kind);
}

function kindOf(code: string, connected: boolean): TroubleKind {
  if (/NO_APPLICATION_PROTOCOL/.test(code)) return 'version';
  if (code === 'ECONNRESET' || code === 'EPIPE') return 'dropped';
  // With TLS 1.3, a client learns only after the handshake that its certificate was refused.
  if (connected) return /ALERT/.test(code) ? 'tls' : 'dropped';
  if (code === 'ERR_SSL_WRONG_VERSION_NUMBER' || code === 'ERR_SSL_PACKET_LENGTH_TOO_LONG') return 'not-tls';
  return /^E(?!RR_|PROTO)[A-Z_]+$/.test(code) ? 'unreachable' : 'tls';
}

/** Sorts an error of a socket by what it says about the server. */
export function socketTrouble(error: Error, connected: boolean): Trouble {
  if (error instanceof Trouble) return error;
  const code = String((error as NodeJS.ErrnoException).code ?? error.name);
  return new Trouble(kindOf(code, connected), code, { code });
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
