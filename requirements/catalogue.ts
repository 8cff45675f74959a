import type { Level, Requirement } from './requirement.ts';
import { considerations } from './rfc7285/considerations.ts';
import { costs } from './rfc7285/costs.ts';
import { dataTypes } from './rfc7285/data-types.ts';
import { directory } from './rfc7285/directory.ts';
import { endpoints } from './rfc7285/endpoints.ts';
import { filters } from './rfc7285/filters.ts';
import { http } from './rfc7285/http.ts';
import { maps } from './rfc7285/maps.ts';
import { messages } from './rfc8895/messages.ts';
import { operation } from './rfc8895/operation.ts';
import { streamControl } from './rfc8895/stream-control.ts';
import { updateStreams } from './rfc8895/update-streams.ts';
import { rfc9274 } from './rfc9274.ts';

const entries = [
  ...costs,
  ...http,
  ...directory,
  ...dataTypes,
  ...maps,
  ...filters,
  ...endpoints,
  ...considerations,
  ...messages,
  ...updateStreams,
  ...streamControl,
  ...operation,
  ...rfc9274,
];

export type RequirementId = (typeof entries)[number]['id'];

/** Every requirement, in the order of the RFCs' sections. */
export const catalogue: readonly Requirement<RequirementId>[] = entries;

/** A prefix ends at a slash or between the numbers of a section, so `rfc7285/1` does not match `rfc7285/10`. */
export function hasPrefix(id: string, prefix: string): boolean {
  const stem = prefix.replace(/[/.]$/, '');
  return id === stem || id.startsWith(`${stem}/`) || id.startsWith(`${stem}.`);
}

export function levelOf(id: RequirementId): Level | undefined {
  return catalogue.find((requirement) => requirement.id === id)?.level;
}
