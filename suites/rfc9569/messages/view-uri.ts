import { parseUri, type Recorder, show } from '../../../harness/index.ts';

export const VIEW_URI = 'rfc9569/6.2/view-uri';

const FLAWS: [pattern: RegExp, what: string][] = [
  [/[^\0-\x7f]/, 'holds characters beyond ASCII'],
  [/^(?![a-z][a-z\d+.-]*:\/\/[^/?#])/i, 'has no scheme and host'],
  [/^(?!https?:)/i, 'has another scheme than http and https'],
  [/^[^/]*\/\/[^/?#]*@/, 'has user information'],
  [/^[^#]*\?/, 'has a query'],
  [/#/, 'has a fragment'],
  [/^[^/]*\/\/[^/]*$/, 'has no path'],
  [/[^\w\-.~:/[\]@!$&'()*+,;=%]|%(?![\da-f]{2})/i, 'holds characters that a URI cannot have'],
];

export function judgeViewUri(uri: string, recorder: Recorder): void {
  const what = FLAWS.find(([pattern]) => pattern.test(uri))?.[1] ?? (URL.canParse(uri) ? undefined : 'is no URI');
  recorder.that(VIEW_URI, what === undefined, {
    message: `"tips-view-uri" ${what}`,
    expected: 'http or https, a host and a path, in ASCII',
    actual: show(uri),
    path: '/tips-view-uri',
  });
}

/** Where the graph of a view is. */
export interface GraphAddress {
  /** Up to and with "/ug". */
  root: string;
  /** Of a URI that should have had none. */
  query: string;
}

/** Where a lenient client would look for the graph, the likeliest place first. */
export function graphAddressesOf(uri: string, base: URL): GraphAddress[] {
  const ascii = uri.toWellFormed().replace(/[^!-~]+/g, encodeURI);
  const [, path = '', query = ''] = /^([^?#]*)(\?[^#]*)?/.exec(ascii) ?? [];
  const roots = [...new Set([path.replace(/\/$/, ''), path])].map((each) => `${each}/ug`);
  return roots.filter((root) => URL.canParse(root, base.href)).map((root) => ({ root, query }));
}

export function urlAt({ root, query }: GraphAddress, suffix: string, base: URL): URL {
  return parseUri(root + suffix + query, base);
}
