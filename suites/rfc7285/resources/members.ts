import type { Arbitrary } from 'fast-check';
import type { FastCheck, Kind, Member, Resource, StringList } from '../../../harness/index.ts';
import { ExtensionPoint, Memo } from '../../../harness/index.ts';
import { takesConstraints } from './capabilities.ts';

/** A slash in `path` leads into an object. */
export function required(path: string, type: Member['type']): Member {
  return { path: path.split('/'), type, required: true };
}

export function optional(path: string, type: Member['type']): Member {
  return { ...required(path, type), required: false };
}

const arbitraries = new Memo<Arbitrary<string>>();

/** It takes milliseconds to make one, so each is made once. */
export function matching(fc: FastCheck, pattern: RegExp): Arbitrary<string> {
  return arbitraries.get(fc, pattern.source, () => fc.stringMatching(pattern));
}

const word = (fc: FastCheck): Arbitrary<string> => matching(fc, /^[g-z]{3,6}$/);

/** A list in which any string is lawful, or binds only the client. */
export const anyNames: StringList = { malformed: [] };

export const pidNames: StringList = { malformed: ['not a PID!', 'p'.repeat(65), 'caf\u00e9/1'], skippable: true };

export const typedAddresses: StringList = {
  malformed: [
    ...['ipv4:300.0.2.1', 'ipv6:2001:db8::xyz', '192.0.2.1', 'ipv4:192.0.2', 'ipv4:192.0.2.1.5', 'ipv4:192.0.2.1x'],
    ...['ipv4:', 'ipv4:2001:db8::1', 'ipv6:192.0.2.1'],
    ...['ipv6:2001:db8::1::2', 'ipv6:2001:db8:0:1', 'ipv6:2001:db8::12345'],
  ],
  generateMalformed: (fc) => [
    fc.integer({ min: 256, max: 999 }).map((octet) => `ipv4:192.0.${octet}.1`),
    word(fc).map((text) => `ipv6:2001:db8::${text}`),
  ],
};

const constraintTexts: StringList = {
  malformed: ['about 5', 'le', 'le five', 'le 5x', 'le 5 6', '<= 5'],
  generateMalformed: (fc) => [word(fc).map((text) => `x${text} 5`), word(fc).map((text) => `le x${text}`)],
};

export const COST_QUERY_MEMBERS: Member[] = [
  required('cost-type', 'object'),
  required('cost-type/cost-metric', 'string'),
  required('cost-type/cost-mode', 'string'),
  // Where constraints are not announced, this is an unknown member or a fault of another kind.
  { ...optional('constraints', constraintTexts), appliesTo: takesConstraints },
];

/** Members that a later RFC adds to the requests of a kind. */
export const addedMembers = new ExtensionPoint<{ kind: Kind; members: Member[] }>();

/** Whether a later RFC lets another member stand in for a required one. */
export const replaceableMembers = new ExtensionPoint<(resource: Resource, path: string[]) => boolean>();

export function membersOf(resource: Resource): Member[] {
  const added = addedMembers.in(resource.site).filter(({ kind }) => kind === resource.kind);
  return [resource.kind, ...added]
    .flatMap(({ members }) => members)
    .filter(({ appliesTo }) => appliesTo?.(resource) ?? true);
}

/** The path of each object in a request, its top included. */
export function objectsIn(resource: Resource): string[][] {
  return [[], ...membersOf(resource).flatMap(({ type, path }) => (type === 'object' ? [path] : []))];
}
