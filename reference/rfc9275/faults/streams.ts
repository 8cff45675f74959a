import { changeFault, spreadingTo } from '../../core/fault.ts';
import { through } from '../../core/through.ts';
import { type Loose, mapValues } from '../../edits/index.ts';
import { afterChange, fullReplacement, onUpdate } from '../../rfc8895/index.ts';
import { hasVectors, type Parts, partsIn } from '../edits/parts.ts';
import { KIND } from '../services/services.ts';

const MEMBERS = 'property-map';

/** Edits the parts that a substream gets at a change. `held` are those that it has. */
function onChangedParts(edit: (parts: Parts, held: Parts) => unknown) {
  return afterChange(
    ({ resource }) => hasVectors(resource),
    (message, held) => edit(partsIn(message), partsIn(held)),
  );
}

export const streamFaults = [
  spreadingTo(
    ['rfc8895/6.5/no-incremental', 'rfc9275/7.2.6/each-element'],
    changeFault(
      'new-elements-unlisted',
      'rfc9275/9.3/parts-agree',
      'On streams, an element that a change brings gets no member',
      onChangedParts(({ elements }, held) => {
        elements[MEMBERS] = mapValues(held.elements[MEMBERS], (_, id) => elements[MEMBERS][id]);
      }),
    ),
  ),
  spreadingTo(
    ['rfc8895/6.5/no-incremental', 'rfc9275/7.2.6/names-vector-tag'],
    changeFault(
      'property-part-keeps-tag',
      'rfc9275/9.3/tags-agree',
      'On streams, the property part keeps naming the first vector tag',
      onChangedParts(({ elements }, held) => Object.assign(elements, { meta: held.elements.meta })),
    ),
  ),
  changeFault(
    'bandwidths-never-updated',
    'rfc9275/9.3/same-elements',
    'On streams, an element keeps its first properties',
    onChangedParts(({ elements }, held) => {
      elements[MEMBERS] = mapValues(
        elements[MEMBERS],
        (properties: Loose, id) => held.elements[MEMBERS][id] ?? properties,
      );
    }),
  ),
  changeFault(
    'moving-content-ids',
    'rfc9275/9.3/same-content-ids',
    'Every other update of path vectors is a full replacement, with a new domain in its Content-IDs',
    onUpdate((events, substream, version) => {
      if (!hasVectors(substream.resource) || !substream.sent || events.length === 0) return events;
      const { serial } = version.snapshot;
      if (serial % 2 === 0) return events.map((event) => ({ ...event, dataId: event.dataId?.replace(/@.*/, '') }));
      const data = Buffer.from(`${version.body}`.replaceAll('@alto.example>', `@node${serial}.example>`));
      return [{ ...fullReplacement(substream, version), data }];
    }),
  ),
].map((each) => through(KIND, each));
