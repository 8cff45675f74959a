import type { Core } from '../../core/core.ts';
import type { Version } from '../../core/versions.ts';
import type { Dict } from '../../data/json.ts';
import { mapOf } from '../../data/snapshot.ts';
import { equal } from './diff.ts';
import { type Event, jsonEvent } from './sse.ts';
import type { Substream } from './stream.ts';

export function fullReplacement({ id }: Substream, { type, body }: Version): Event {
  return { type, dataId: id, data: body };
}

export function holdsAlready({ resource, tag }: Substream, { snapshot }: Version): boolean {
  return resource.kind === 'network-map' && tag === mapOf(snapshot, resource.mapId).tag;
}

/** A patch in the first announced type that can express the change. */
function patchEvent(core: Core, substream: Substream, dataId: string, before: Dict, after: Dict): Event | undefined {
  for (const type of substream.patchTypes) {
    const patch = core.seams.diff(type, before, after, substream);
    if (patch) return jsonEvent(type, patch, dataId);
  }
  return undefined;
}

/** The events that take a client from what it holds to this version. */
export function update(core: Core, substream: Substream, version: Version): Event[] {
  const { id, sent } = substream;
  if (!sent) return holdsAlready(substream, version) ? [] : [fullReplacement(substream, version)];

  const pieces = version.multipart
    ? Object.keys(version.message).map((part) => ({
        dataId: `${id}.${part}`,
        before: sent.message[part] as Dict,
        after: version.message[part] as Dict,
      }))
    : [{ dataId: id, before: sent.message, after: version.message }];
  const patches = pieces
    .filter(({ before, after }) => !equal(before, after))
    .map(({ dataId, before, after }) => patchEvent(core, substream, dataId, before, after));
  return patches.every((patch) => patch !== undefined) ? patches : [fullReplacement(substream, version)];
}
