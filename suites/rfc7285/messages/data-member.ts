import type { Blocked, JsonObject, Recorder, RequirementId } from '../../../harness/index.ts';
import {
  asObject,
  enveloped,
  envelopeOf,
  isObject,
  keyLike,
  member,
  misshapen,
  pointer,
  show,
} from '../../../harness/index.ts';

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
export function dataIn(
  message: JsonObject,
  { name, rule, isWrapper }: DataMember,
  recorder: Recorder,
): JsonObject | Blocked {
  const given = member(message, name);
  const envelope = given === undefined ? envelopeOf(message, name) : undefined;
  if (envelope !== undefined) {
    recorder.fail(rule, enveloped(name, envelope));
    return member(message, envelope, name) as JsonObject;
  }
  const data = given === undefined ? renamedIn(message) : asObject(given);
  if (!isObject(given)) {
    const flaw = misshapen([name], given, 'an object', message);
    const other =
      given === undefined && !keyLike(message, name) && Object.keys(message).find((key) => message[key] === data);
    const failure = recorder.fatal(
      rule,
      other ? { ...flaw, message: `${flaw.message}: there is a ${show(other)}` } : flaw,
    );
    // With no "meta" either, it is no answer at all.
    if (!data && !Object.hasOwn(message, 'meta')) throw failure;
    if (!data || !holdsObjects(data)) return failure;
  }
  const inner = member(data, name);
  if (!isObject(inner) || !isWrapper(inner)) {
    recorder.pass(rule);
    return data as JsonObject;
  }
  recorder.fail(rule, {
    message: `"${name}" is nested twice`,
    expected: `the data directly under /${name}`,
    actual: `another "${name}"`,
    path: pointer([name, name]),
  });
  return inner;
}
