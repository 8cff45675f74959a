// The two parts of one answer against each other.
import type { Expect, JsonObject, Path, Recorder, RequirementId } from '../../../harness/index.ts';
import { Blocked, pointer, show } from '../../../harness/index.ts';
import type { VectorContent } from './answer.ts';
import { NAMES_VECTOR_TAG } from './elements.ts';
import { EPHEMERAL, hasNoVectorType } from './vectors.ts';

const EACH_ELEMENT = 'rfc9275/7.2.6/each-element';
const DOMAIN = 'rfc9275/6.2.4/ephemeral-domain';
const NO_OTHER = 'rfc9275/7.2.6/no-other-elements';
export const EMPTY = 'rfc9275/7.2.6/empty-without-vectors';
export const AGREEMENT_RULES: RequirementId[] = [EACH_ELEMENT, DOMAIN, NO_OTHER, NAMES_VECTOR_TAG];

const pathTo = (id: string): string => pointer(['property-map', id]);

export interface Element {
  name: string;
  /** The first vector that has it. */
  path: Path;
  /** The entity ID of its member, if it has one. */
  id?: string;
}

/** The members that are not in the domain ".ane", by the names that they could stand for. */
function misplacedIn(members: Map<string, JsonObject>): Map<string, string> {
  const others = [...members.keys()].filter((id) => !id.startsWith(EPHEMERAL));
  return new Map(
    others.flatMap((id) =>
      [id, id.slice(Math.max(0, id.indexOf('.'))).replace(/^[^:]*:/, '')].map((name) => [name, id] as const),
    ),
  );
}

/** Each element of the vectors, once. There are none if the property part cannot be read. */
export function elementsOf({ vectors, properties: { members } }: VectorContent): Element[] {
  if (members instanceof Blocked) return [];
  const misplaced = misplacedIn(members);
  const elements = new Map<string, Element>();
  for (const { names, path } of vectors) {
    for (const name of names.filter((each) => !elements.has(each))) {
      const id = members.has(EPHEMERAL + name) ? EPHEMERAL + name : misplaced.get(name);
      elements.set(name, { name, path, id });
    }
  }
  return [...elements.values()];
}

export function expectMembers(elements: Element[], expect: Expect): void {
  if (elements.length === 0) return;
  expect.none(
    elements.filter(({ id }) => id === undefined),
    ({ name, path }) => ({
      message: `the property part lacks the element ${show(name)} of ${pointer(path)}`,
      expected: `a member ${show(EPHEMERAL + name)}, with {} if it has no properties`,
      path: pathTo(EPHEMERAL + name),
    }),
  );
}

export function expectVectorTag({ vectorTag, properties: { tags } }: VectorContent, expect: Expect): void {
  if (!vectorTag || tags instanceof Blocked) return;
  // A resource ID that is wrong in the vector part, or cannot be read in either, has its finding.
  const isNamed = tags.some(
    ({ resourceId, tag }) =>
      tag === vectorTag.tag && (vectorTag.misnamed || ['', vectorTag.resourceId].includes(resourceId)),
  );
  const spell = ({ resourceId, tag }: (typeof tags)[number]) => ({ 'resource-id': resourceId, tag });
  expect.that(isNamed, () => ({
    message: 'the property part does not name the tag of the vector part',
    expected: show(spell(vectorTag), 300),
    actual: show(tags.map(spell), 300),
    path: '/meta/dependent-vtags',
  }));
}

export function judgeAgreement(content: VectorContent, recorder: Recorder): void {
  const { members } = content.properties;
  expectVectorTag(content, recorder.rule(NAMES_VECTOR_TAG));
  if (members instanceof Blocked) return;
  if (hasNoVectorType(content)) {
    recorder.rule(EMPTY).none(members.keys(), (id) => ({
      message: `the property part has ${show(id)}, although the answer has no path vectors`,
      expected: 'an empty "property-map"',
      path: pathTo(id),
    }));
    return;
  }
  const elements = elementsOf(content);
  expectMembers(elements, recorder.rule(EACH_ELEMENT));
  for (const { name, id } of elements) {
    if (id === undefined) continue;
    recorder.that(DOMAIN, id === EPHEMERAL + name, () => ({
      message: `the element ${show(name)} stands in the property part as ${show(id)}`,
      expected: show(EPHEMERAL + name),
      actual: show(id),
      path: pathTo(id),
    }));
  }
  const used = new Set(elements.map(({ id }) => id));
  // Where an element lacks its member, a spare member is likely the same one under a wrong name.
  if (!content.complete || used.has(undefined) || members.size === 0) return;
  recorder.rule(NO_OTHER).none(
    [...members.keys()].filter((id) => !used.has(id)),
    (id) => ({
      message: `the property part has ${show(id)}, which is in no vector`,
      expected: 'nothing',
      path: pathTo(id),
    }),
  );
}
