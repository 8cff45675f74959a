import { fault } from '../../core/fault.ts';
import {
  onContentType,
  onText,
  propertyPartFirst,
  withBoundary,
  withPartIds,
  withParts,
  withStart,
} from '../edits/parts.ts';
import { BOUNDARY, PATHS } from '../services/mime.ts';

const FRAMING = 'rfc9275/7.2.6/framing';
const CONTENT_ID = 'rfc9275/6.6/content-id';
const THIRD_PART = 'Content-ID: <notes@alto.example>\r\nContent-Type: application/json\r\n\r\n{}';

export const framingFaults = [
  fault(
    'content-type-without-type',
    'rfc9275/7.2.6/content-type',
    'The Content-Type of path vectors has no "type"',
    onContentType((type) => type.replace(/; type=[^;]*/, '')),
  ),
  fault('boundary-with-hash', 'rfc9275/7.2.6/boundary', 'The boundary has a "#"', withBoundary('part#1')),
  fault(
    'unquoted-boundary',
    'rfc9275/7.2.6/quoted-boundary',
    'The boundary has a "=", and no quotes',
    withBoundary('=_part', '=_part'),
  ),
  fault(
    'no-closing-dashes',
    FRAMING,
    'The last delimiter lacks its closing dashes',
    onText((text) => text.replace(/--$/, '')),
  ),
  fault(
    'parts-with-line-feeds',
    FRAMING,
    'The lines of a multipart answer end in LF',
    onText((text) => text.replaceAll('\r\n', '\n')),
  ),
  fault(
    'padded-delimiters',
    FRAMING,
    'A blank follows each delimiter',
    onText((text) => text.replaceAll(`--${BOUNDARY}\r`, `--${BOUNDARY} \r`)),
  ),
  fault(
    'start-without-brackets',
    'rfc9275/7.2.6/start',
    '"start" lacks the brackets of the Content-ID',
    onContentType(withStart(PATHS)),
  ),
  fault(
    'property-part-first-unannounced',
    'rfc9275/7.2.6/start',
    'The property part comes first, with no "start"',
    onText(propertyPartFirst),
  ),
  fault(
    'property-part-first',
    'rfc9275/7.2.6/vector-part-first',
    'The property part comes first, and "start" names the other',
    onText(propertyPartFirst, withStart(`<${PATHS}>`)),
  ),
  fault(
    'empty-part-left-out',
    'rfc9275/7.2.6/two-parts',
    'A property part with no values is left out',
    onText(withParts((parts) => parts.filter((part) => !/"property-map":\{("[^"]*":\{\},?)*\}/.test(part)))),
  ),
  fault(
    'third-part',
    'rfc9275/7.2.6/two-parts',
    'Path vectors come with a third part',
    onText(withParts((parts) => [...parts, THIRD_PART])),
  ),
  fault(
    'parts-as-plain-json',
    'rfc9275/7.2.6/part-headers',
    'Both parts are labelled application/json',
    onText((text) => text.replaceAll(/^Content-Type: [^\r\n]*/gm, 'Content-Type: application/json')),
  ),
  fault(
    'bare-content-ids',
    CONTENT_ID,
    'A Content-ID has no brackets and no domain',
    onText((text) => text.replaceAll(/<(\w+)@[^>]*>/g, '$1')),
  ),
  fault(
    'port-in-content-id',
    CONTENT_ID,
    'A Content-ID has a port after its domain',
    onText((text) => text.replaceAll('.example>', '.example:8080>')),
  ),
  fault(
    'long-part-id',
    'rfc9275/6.6/id-length',
    'The ID of the vector part has 60 characters',
    withPartIds('paths'.padEnd(60, '-long'), 'elements'),
  ),
];
