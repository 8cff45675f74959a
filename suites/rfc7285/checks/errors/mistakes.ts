import type { JsonObject, Member, RequirementId, Resource } from '../../../../harness/index.ts';
import { member, show, stringsIn, withMember } from '../../../../harness/index.ts';
import { CODES, type Code } from '../../messages/errors.ts';
import { membersOf, replaceableMembers } from '../../resources/members.ts';

/** One fault in a request that is otherwise valid. */
export interface Mistake {
  rule: RequirementId;
  /** Follows "a request with". */
  what: string;
  codes: readonly Code[];
  apply: (valid: JsonObject) => JsonObject;
  path: string[];
  /** The wrong value, where an error can quote it. */
  culprit?: string | number;
  /** The server can also skip the culprit as a name that it does not know. */
  skippable?: boolean;
}

export const MISSING = 'rfc7285/8.5.2/missing-field';
export const WRONG_TYPE = 'rfc7285/8.5.2/invalid-type';
export const WRONG_VALUE = 'rfc7285/8.5.2/invalid-value';

/** Sources and destinations are read by the same code, so the second list gets fewer kinds. */
const KINDS_FOR_DESTINATIONS = 3;

const quoted = (path: string[]): string => `"${path.join('/')}"`;

export function missing({ path, absenceRule: rule = MISSING }: Member, resource: Resource): Mistake {
  // Where a request needs either of two members, no code is plainly the right one.
  const either = replaceableMembers.in(resource.site).some((isReplaceable) => isReplaceable(resource, path));
  const apply = (valid: JsonObject): JsonObject => withMember(valid, path, undefined);
  return { rule, what: `no ${quoted(path)}`, codes: either ? CODES : ['E_MISSING_FIELD'], path, apply };
}

export function mistyped({ path }: Member, value: unknown): Mistake {
  const apply = (valid: JsonObject): JsonObject => withMember(valid, path, value);
  return { rule: WRONG_TYPE, what: `${show(value)} as ${quoted(path)}`, codes: ['E_INVALID_FIELD_TYPE'], path, apply };
}

export function badElement({ path, type }: Member, culprit: string | number): Mistake {
  const malformed = typeof culprit === 'string';
  return {
    rule: WRONG_VALUE,
    what: `${show(culprit)} in ${quoted(path)}`,
    codes: malformed ? ['E_INVALID_FIELD_VALUE', 'E_SYNTAX'] : ['E_INVALID_FIELD_VALUE'],
    path,
    culprit,
    skippable: malformed && typeof type === 'object' && type.skippable,
    // The list does not grow, since its length could be refused for a fault of its own.
    apply: (valid) =>
      withMember(valid, path, [
        ...stringsIn(member(valid, ...path))
          .slice(0, -1)
          .slice(0, 2),
        culprit,
      ]),
  };
}

/** No null, which many decoders read as absent, and no empty list or object, which some cannot tell apart. */
export function wrongValuesFor({ type }: Member): unknown[] {
  if (type === 'object') return ['text', [4711]];
  return type === 'string' ? [4711, { name: 'text' }] : ['text', { name: 'text' }];
}

export function mistakesFor(resource: Resource): Mistake[] {
  return membersOf(resource).flatMap((each) => [
    ...(each.required ? [missing(each, resource)] : []),
    ...wrongValuesFor(each).map((value) => mistyped(each, value)),
    ...badElementsFor(each).map((culprit) => badElement(each, culprit)),
  ]);
}

function badElementsFor({ type, path }: Member): (string | number)[] {
  if (typeof type === 'string') return [];
  return [4711, ...type.malformed.slice(0, path.at(-1) === 'dsts' ? KINDS_FOR_DESTINATIONS : undefined)];
}
