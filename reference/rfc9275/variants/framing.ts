import { variant } from '../../core/variant.ts';
import { onEntry } from '../../edits/index.ts';
import { hasVectors, onContentType, onText, withBoundary, withPartIds, withParts } from '../edits/parts.ts';
import { BOUNDARY, PATHS } from '../services/mime.ts';

const FRAMING = 'rfc9275/7.2.6/framing';
const HEADERS = 'rfc9275/7.2.6/part-headers';
const READ = ['rfc9275/7.2.6/two-parts', 'rfc9275/7.2.6/each-element'] as const;

/** Changes the headers and the content of each part. */
function onEachPart(change: (headers: string[], content: string) => [headers: string[], content: string]) {
  const changePart = (part: string): string => {
    const [head = '', content = ''] = part.split('\r\n\r\n');
    const [headers, changed] = change(head.split('\r\n'), content);
    return [...headers, '', changed].join('\r\n');
  };
  return onText(withParts((parts) => parts.map(changePart)));
}

export const framingVariants = [
  variant(
    'preamble-and-epilogue',
    [FRAMING, ...READ],
    'Text stands before and after the parts, and some of it looks like a delimiter',
    onText((text) => `Parts begin at --${BOUNDARY}\r\n\r\n${text}\r\nThat was all.\n`),
  ),
  variant(
    'awkward-boundary',
    ['rfc9275/7.2.6/boundary', 'rfc9275/7.2.6/quoted-boundary', FRAMING, ...READ],
    'The boundary has 70 characters, with a space and every mark, and ends in dashes',
    withBoundary("Part 1'()+_,./:=?".padEnd(70, '-')),
  ),
  variant(
    'loose-multipart-type',
    ['rfc9275/7.2.1/media-type', 'rfc9275/7.2.6/content-type', 'rfc9275/7.2.6/start'],
    'Multipart types have capitals, spaces, further parameters and other quotes',
    {
      ...onEntry(hasVectors, (entry) => {
        entry['media-type'] = entry['media-type'].replace(
          /^.*type=(.*)/,
          'Multipart/Related; charset=utf-8; TYPE="$1"',
        );
      }),
      ...onContentType(
        (type) =>
          `${type.replace(/type="(.*)"/, (_, root) => `Type=${root.toUpperCase()}`)} ;start=<${PATHS}>;charset=utf-8`,
      ),
    },
  ),
  variant(
    'folded-part-headers',
    [HEADERS, 'rfc9275/6.6/content-id', FRAMING, ...READ],
    'The headers of parts are folded, in lower case and another order, and their JSON has LF for line ends',
    onEachPart((headers, content) => [
      [
        'Content-Language: en',
        ...headers.toReversed().map((each) => each.replace(/^.*?:/, (name) => `${name.toLowerCase()}\r\n\t`)),
      ],
      `${JSON.stringify(JSON.parse(content), null, 1)}\n`,
    ]),
  ),
  variant(
    'commented-part-headers',
    [HEADERS, 'rfc9275/6.6/content-id', 'rfc9275/7.2.6/vtag', ...READ],
    'The headers of parts have comments',
    onEachPart((headers, content) => [headers.map((each) => `${each} (as MIME (RFC 2045) allows)`), content]),
  ),
  variant(
    'encoded-parts',
    [HEADERS, FRAMING, ...READ],
    'The vector part is in base64, and the property part quoted-printable',
    onEachPart((headers, content) => {
      const isRoot = headers.some((each) => each.includes(PATHS));
      const encoded = isRoot
        ? Buffer.from(content).toString('base64').replaceAll(/.{76}/g, '$&\r\n')
        : content.replaceAll(
            /.{1,24}/g,
            (line) => `${line.replaceAll(/[=:]/g, (mark) => `=${mark.charCodeAt(0).toString(16).toUpperCase()}`)}=\r\n`,
          );
      return [[...headers, `Content-Transfer-Encoding: ${isRoot ? 'BASE64' : 'quoted-printable'}`], encoded];
    }),
  ),
  variant(
    'misleading-part-ids',
    ['rfc9275/6.6/content-id', 'rfc9275/7.2.6/vtag', ...READ],
    'The vector part has the ID "propmap@1", and the other "costmap"',
    withPartIds('propmap@1', 'costmap'),
  ),
];
