import type { RequirementId } from '../../requirements/catalogue.ts';
import { asObject } from '../json/salvage.ts';
import { isObject, type JsonObject, member, type Path, pointer } from '../json/values.ts';
import type { Audit } from '../verdicts/expect.ts';
import type { Blocked } from '../verdicts/outcomes.ts';
import { misshapen } from './shapes.ts';

/** Where an answer keeps its data. */
export interface DataMember {
  name: string;
  rule: RequirementId;
  /** Tells a second wrapper from a key of the data that has the same name, given what stands under it. */
  isWrapper: (inner: JsonObject) => boolean;
}

const holdsObjects = (data: JsonObject): boolean => Object.values(data).every((value) => asObject(value));

export function holdsSomeObjects(inner: JsonObject): boolean {
  const values = Object.values(inner);
  return values.length > 0 && values.every(isObject);
}

/** The data under another name: the one object beside "meta". */
function renamedIn(message: JsonObject): JsonObject | undefined {
  const others = Object.entries(message).filter(([key, value]) => key !== 'meta' && isObject(value));
  const data = others.length === 1 ? (others[0]?.[1] as JsonObject) : undefined;
  const telling = Object.hasOwn(message, 'meta') || (data && holdsSomeObjects(data));
  return data && telling && holdsObjects(data) ? data : undefined;
}

/** The data of an answer. One that is misnamed, mistyped or nested twice fails, and is read all the same if it can be. */
export function dataIn(message: JsonObject, { name, rule, isWrapper }: DataMember, audit: Audit): JsonObject | Blocked {
  const given = member(message, name);
  const data = given === undefined ? renamedIn(message) : asObject(given);
  if (!isObject(given)) {
    const failure = audit.fatal(rule, misshapen([name], given, 'an object', message));
    // With no "meta" either, it is no answer at all.
    if (!data && !Object.hasOwn(message, 'meta')) throw failure;
    if (!data || !holdsObjects(data)) return failure;
  }
  const inner = member(data, name);
  if (!isObject(inner) || !isWrapper(inner)) {
    audit.pass(rule);
    return data as JsonObject;
  }
  audit.fail(rule, {
    message: `"${name}" is nested twice`,
    expected: `the data directly under /${name}`,
    actual: `another "${name}"`,
    path: pointer([name, name]),
  });
  return inner;
}

/** For each repeated key inside the data, the keys that lead to it from there. */
export function repeatedWithin(name: string, repeated: Path[] = []): string[][] {
  return repeated.filter(([top]) => top === name).map(([, ...keys]) => keys.map(String));
}
