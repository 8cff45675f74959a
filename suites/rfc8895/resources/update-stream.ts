import { asObject, type Guess, type JsonObject, member, probe, type Resource } from '../../../harness/index.ts';
import { kind } from '../../rfc7285/index.ts';
import { STREAM_MEDIA } from './media-types.ts';

const MOST_TRIED = 4;

const requestFor = (id: string): JsonObject => ({ add: { guess: { 'resource-id': id } } });

/** What it announces patches for, or else the GET resources for which it opens a stream. */
const guessCarried: Guess = async (service, client) => {
  const { site } = service;
  const patched = Object.keys(asObject(service.capability('incremental-change-media-types')) ?? {});
  service.uses = patched.filter((id) => site.find(id));
  if (service.uses.length > 0) return;
  for (const { id } of site.resources.filter(isFullMap).slice(0, MOST_TRIED)) {
    if (await probe(client, service, service.kind, requestFor(id))) service.uses.push(id);
  }
};

/** A GET resource of a kind whose answers we read. */
export function isFullMap({ kind }: Resource): boolean {
  return !kind.accepts && kind.rules.length > 0;
}

/** It has no answers to read: its events are judged as they come. */
export const updateStream = kind({
  name: 'update-stream',
  mediaType: STREAM_MEDIA.stream,
  accepts: STREAM_MEDIA.params,
  dataMember: '',
  rules: [],
  requests: () => [],
  streamRule: 'rfc8895/6.1/media-type',
  read: (data) => ({ data, tags: [] }),
  entry: {
    rule: 'rfc8895/6/entry',
    capability: { name: 'incremental-change-media-types', rule: 'rfc8895/6.3/capabilities' },
    otherTypes: Object.values(STREAM_MEDIA),
    switches: ['support-stream-control'],
    plainRequests: ({ uses }) => uses.slice(0, 2).map(requestFor),
    guesses({ entry, uses, site }) {
      const emptyOnPurpose = JSON.stringify(member(entry, 'uses')) === '[]';
      return emptyOnPurpose || uses.some((id) => site.find(id)) ? [] : [guessCarried];
    },
  },
});
