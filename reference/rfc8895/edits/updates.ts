import type { Wrappers } from '../../core/seams.ts';
import { Version } from '../../core/versions.ts';
import type { Snapshot } from '../../data/snapshot.ts';
import { copy, type Loose } from '../../edits/index.ts';
import type { Substream } from '../services/stream.ts';

/** A version of a substream's resource with an edit to its message. */
export function edited({ resource }: Substream, version: Version, edit: (message: Loose) => unknown): Version {
  const message = copy(version.message);
  edit(message);
  return new Version(resource, message, version.snapshot);
}

/** Edits what a substream gets at each change of the data. Its first replacement stays right. */
export function afterChange(
  applies: (substream: Substream) => boolean,
  edit: (message: Loose, held: Loose, substream: Substream, snapshot: Snapshot) => unknown,
): Wrappers {
  return {
    view(next, substream, snapshot) {
      const { sent } = substream;
      if (!sent || !applies(substream)) return next(substream, snapshot);
      if (sent.snapshot === snapshot) return sent;
      return edited(substream, next(substream, snapshot), (message) =>
        edit(message, sent.message, substream, snapshot),
      );
    },
  };
}

/** Tells the substreams that stream control added from those of the opening request. */
export function trackingAdds(wrappers: (addedLater: (substream: Substream) => boolean) => Wrappers): () => Wrappers {
  return () => {
    const added = new WeakSet<Substream>();
    return {
      ...wrappers((substream) => added.has(substream)),
      control(next, stream, change) {
        for (const substream of change.add) added.add(substream);
        next(stream, change);
      },
    };
  };
}
