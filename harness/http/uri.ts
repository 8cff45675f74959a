/** URL respells some targets: it encodes ' in a query, drops an empty query and takes %2e for a dot. */
const writtenTargets = new WeakMap<URL, string>();

/** The path and query to send, spelt as they were advertised. */
export function targetOf(url: URL): string {
  return writtenTargets.get(url) ?? url.pathname + url.search;
}

export function hrefOf(url: URL): string {
  return url.origin + targetOf(url);
}

/** Like `new URL`, but `targetOf` then knows the spelling. */
export function parseUri(reference: string, base?: URL): URL {
  const url = new URL(reference, base);
  // With every % escaped, each %27 and each dot segment that URL finds is one that was written plainly.
  const shield = (text: string): string => text.replaceAll('%', '%25');
  const shieldedBase = base && shield(hrefOf(base));
  if (!/^https?:$/.test(url.protocol) || !URL.canParse(shield(reference), shieldedBase)) return url;
  const shielded = new URL(shield(reference), shieldedBase);
  const query = /^[^?#]*(\?[^#]*)/.exec(shielded.href)?.[1] ?? '';
  writtenTargets.set(url, (shielded.pathname + query).replaceAll('%27', "'").replaceAll('%25', '%'));
  return url;
}

/** The same target at another origin, with no login and no fragment. */
export function atOrigin(url: URL, origin: string): URL {
  const moved = new URL(origin + targetOf(url));
  writtenTargets.set(moved, targetOf(url));
  return moved;
}

/** An IPv6 address comes without its brackets. */
export function hostOf({ hostname }: URL): string {
  return hostname.replace(/^\[|\]$/g, '');
}

export function portOf({ port, protocol }: URL): number {
  return Number(port || (protocol === 'https:' ? 443 : 80));
}
