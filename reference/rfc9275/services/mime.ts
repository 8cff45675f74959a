import type { Service } from '../../core/resources.ts';
import type { Dict } from '../../data/json.ts';
import { MEDIA } from '../../data/protocol.ts';

/** The Content-IDs of the two parts. */
export const PATHS = 'paths@alto.example';
export const ELEMENTS = 'elements@alto.example';

/** No JSON text has a line that starts with two dashes, so a fixed boundary is safe. */
export const BOUNDARY = 'alto-part';

function encode(parts: Dict, rootType: string): string {
  const lines = Object.entries(parts).flatMap(([id, part], at) => [
    `--${BOUNDARY}`,
    `Content-ID: <${id}>`,
    `Content-Type: ${at === 0 ? rootType : MEDIA.propertyMap}`,
    '',
    JSON.stringify(part),
  ]);
  return [...lines, `--${BOUNDARY}--`].join('\r\n');
}

/** For a message of parts by Content-ID, the first of which is of `rootType`. */
export function multipartOf(rootType: string): Pick<Service, 'type' | 'multipart'> {
  return {
    type: `multipart/related;type=${rootType}`,
    multipart: {
      type: `multipart/related; boundary=${BOUNDARY}; type="${rootType}"`,
      encode: (parts) => encode(parts, rootType),
    },
  };
}
