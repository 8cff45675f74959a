// Building blocks for the faults and variants of path vectors.
import { withHeaders } from '../../core/messages.ts';
import type { Query } from '../../core/queries.ts';
import type { Resource } from '../../core/resources.ts';
import type { Wrappers } from '../../core/seams.ts';
import type { Snapshot } from '../../data/snapshot.ts';
import { changeCosts, copy, entriesOf, type Loose, onEntry, onReply, onResource } from '../../edits/index.ts';
import { BOUNDARY, ELEMENTS, PATHS } from '../services/mime.ts';
import { endpointVectors, isRingMap, pidVectors } from '../services/services.ts';
import { hasVectors } from '../services/steps.ts';

export { hasVectors, isRingMap };
export const betweenPids = ({ service }: Resource): boolean => service === pidVectors;
export const betweenEndpoints = ({ service }: Resource): boolean => service === endpointVectors;

export interface Parts {
  paths: Loose;
  elements: Loose;
}

export const partsIn = (message: Loose): Parts => ({ paths: message[PATHS], elements: message[ELEMENTS] });

/** Edits a copy of the two parts, for requests and streams alike. */
export function onParts(edit: (parts: Parts, query: Query, snapshot: Snapshot) => unknown): Wrappers {
  return {
    compose(next, resource, query, snapshot) {
      if (!hasVectors(resource)) return next(resource, query, snapshot);
      const message = copy(next(resource, query, snapshot));
      edit(partsIn(message), query, snapshot);
      return message;
    },
  };
}

/** Changes a property wherever an element has it. Undefined removes it. */
export function onProperty(name: string, change: (value: Loose, query: Query) => unknown): Wrappers {
  return onParts(({ elements }, query) => {
    for (const [, properties] of entriesOf(elements['property-map'])) {
      if (Object.hasOwn(properties, name)) properties[name] = change(properties[name], query);
      if (properties[name] === undefined) delete properties[name];
    }
  });
}

/** Changes each vector of an answer that has nothing else. */
export function onVectors(change: (names: string[]) => unknown): Wrappers {
  return onParts(({ paths }, { multiCost, places, costType }) => {
    if (!multiCost && !places && costType?.['cost-mode'] === 'array') changeCosts(paths, change);
  });
}

export function onCapabilities(edit: (capabilities: Loose, entry: Loose) => unknown, which = hasVectors): Wrappers {
  return onEntry(which, (entry) => edit(entry.capabilities, entry));
}

export function announcing(...names: string[]): Wrappers {
  return onResource(hasVectors, ({ properties }) => ({ properties: [...properties, ...names] }));
}

type Change = (text: string) => string;

/** Changes the body of each direct answer, and its Content-Type. */
export function onText(body: Change, type: Change = (text) => text): Wrappers {
  return onReply(hasVectors, (sent) => ({
    ...withHeaders(sent, { 'content-type': type(`${sent.headers['content-type']}`) }),
    body: body(`${sent.body}`),
  }));
}

export const onContentType = (type: Change): Wrappers => onText((text) => text, type);

/** `inHeader` is how the Content-Type spells it. */
export function withBoundary(boundary: string, inHeader = `"${boundary}"`): Wrappers {
  return onText(
    (text) => text.replaceAll(`--${BOUNDARY}`, () => `--${boundary}`),
    (type) => type.replace(BOUNDARY, () => inHeader),
  );
}

/** Changes the list of parts of a body. Each has its headers and its content. */
export function withParts(change: (parts: string[]) => string[]): Change {
  return (text) => {
    const parts = `\r\n${text}`.split(`\r\n--${BOUNDARY}`).slice(1, -1);
    const changed = change(parts.map((part) => part.slice('\r\n'.length)));
    return [...changed.map((part) => `--${BOUNDARY}\r\n${part}`), `--${BOUNDARY}--`].join('\r\n');
  };
}

export const propertyPartFirst = withParts((parts) => parts.toReversed());
export const withStart = (id: string) => (type: string) => `${type}; start="${id}"`;

/** The Content-IDs of a body as they go out, and the part ID in its tags with them. */
export function withPartIds(paths: string, elements: string): Wrappers {
  return onText((text) =>
    text.replace('<paths@', `<${paths}@`).replace('<elements@', `<${elements}@`).replaceAll('.paths"', `.${paths}"`),
  );
}
