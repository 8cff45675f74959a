import type { Content, Guess, JsonObject, Resource, Sources } from '../../../harness/index.ts';
import { asObject, member, probe } from '../../../harness/index.ts';
import { kind } from '../../rfc7285/index.ts';
import { isFullMap } from '../../rfc8895/index.ts';
import { TIPS_MEDIA } from '../messages/media-types.ts';
import { type OpenResponse, readOpenResponse } from '../messages/summary.ts';

export const PATCH_TYPES = 'incremental-change-media-types';
export const ENTRY = 'rfc9569/5/entry';
export const USES = 'rfc9569/5.3/uses';
const MOST_TRIED = 4;

export type TipsContent = Content & OpenResponse;

export function openRequest({ id }: { id: string }, input?: JsonObject, tag?: string): JsonObject {
  return { 'resource-id': id, tag, input };
}

/** The IDs that the entry names under its patch types. */
export function patchedBy(service: Resource): string[] {
  return Object.keys(asObject(service.capability(PATCH_TYPES)) ?? {});
}

/** The resources of which it offers views, those that take no input first. */
export function servedBy(service: Resource): Resource[] {
  const listed = [...new Set(service.uses)].flatMap((id) => service.site.find(id) ?? []);
  const data = listed.filter(({ kind }) => !kind.carrier && !kind.streamRule);
  return [...data.filter(({ accepts }) => !accepts), ...data.filter(({ accepts }) => accepts)];
}

/** What it announces patches for, or else the GET resources of which it opens a view. */
const guessServed: Guess = async (service, client) => {
  const { site } = service;
  service.uses = patchedBy(service).filter((id) => site.find(id));
  if (service.uses.length > 0) return;
  for (const resource of site.resources.filter(isFullMap).slice(0, MOST_TRIED)) {
    if (await probe(client, service, service.kind, openRequest(resource))) service.uses.push(resource.id);
  }
};

async function requestsFor(resource: Resource | undefined, sources: Sources): Promise<JsonObject[]> {
  if (!resource?.accepts) return resource ? [openRequest(resource)] : [];
  const ours = { ...sources, given: undefined };
  const [choices = {}] = await resource.kind.choices(resource, ours);
  return (await resource.kind.requests(resource, ours, choices)).map((input) => openRequest(resource, input));
}

/** Its answer is the summary of a view. It has no `rules` and no `members`, so the base checks open no view. */
export const tips = kind<TipsContent>({
  name: 'tips',
  title: 'TIPS resource',
  mediaType: TIPS_MEDIA.tips,
  accepts: TIPS_MEDIA.params,
  dataMember: 'tips-view-summary',
  rules: [],
  carrier: true,
  dependsOn: () => [],
  read: (message, { recorder }) => ({ ...readOpenResponse(message, recorder), tags: [] }),
  // Each request can get a view of its own.
  differs: () => undefined,
  choices: (service) =>
    servedBy(service)
      .slice(0, MOST_TRIED)
      .map(({ id }) => ({ id })),
  requests: (service, sources, { id }) => requestsFor(service.site.find(String(id)), sources),
  entry: {
    rule: ENTRY,
    otherTypes: Object.values(TIPS_MEDIA),
    plainRequests: (service) => [...service.uses, ...patchedBy(service)].slice(0, 2).map((id) => openRequest({ id })),
    guesses({ entry, uses, site }) {
      const emptyOnPurpose = JSON.stringify(member(entry, 'uses')) === '[]';
      return emptyOnPurpose || uses.some((id) => site.find(id)) ? [] : [guessServed];
    },
  },
});
