import type { JsonObject, Path, Recorder, RequirementId, VersionTag } from '../../../harness/index.ts';
import {
  asObject,
  asStrings,
  Blocked,
  enveloped,
  envelopeOf,
  isObject,
  member,
  misplaced,
  misshapen,
  pointer,
  show,
  unwrapped,
  versionTagIn,
} from '../../../harness/index.ts';
import { judgeTag } from './names.ts';
import { conforms } from './shapes.ts';

export interface CostType {
  metric: string;
  mode: string;
}

export const TAG_RULES: RequirementId[] = ['rfc7285/10.3/version-tag', 'rfc7285/10.3/tag'];

export function costTypeJson({ metric, mode }: CostType): JsonObject {
  return { 'cost-mode': mode, 'cost-metric': metric };
}

export function costTypeIn(value: unknown): CostType | undefined {
  const metric = member(value, 'cost-metric');
  const mode = member(value, 'cost-mode');
  return typeof metric === 'string' && typeof mode === 'string' ? { metric, mode } : undefined;
}

export function sameCostType(a: CostType, b: CostType): boolean {
  return a.metric === b.metric && a.mode === b.mode;
}

export function nameOf({ metric, mode }: CostType): string {
  return `${mode} ${metric}`;
}

const META = 'rfc7285/8.4/meta';
const META_MEMBERS = ['vtag', 'dependent-vtags', 'cost-type'];

/** The message as an object, also where it came in a string or an array. */
export function messageIn(json: unknown, recorder: Recorder): JsonObject {
  if (isObject(json)) return json;
  const failure = recorder.fatal(META, misshapen([], json, 'an object'));
  const message = asObject(json);
  if (!message || Object.keys(message).length === 0) throw failure;
  return message;
}

/** Reads the members of "meta". Each method gives the value, or the failure that stands in its way. */
export class Meta {
  private readonly members: JsonObject | Blocked;

  /** An absent "meta" is charged to the members that it should hold, if `holdsRequired` says that there are any. */
  constructor(
    private readonly message: JsonObject,
    private readonly recorder: Recorder,
    holdsRequired: boolean,
  ) {
    const meta = member(message, 'meta');
    const envelope = meta === undefined ? envelopeOf(message, 'meta') : undefined;
    const inner = envelope === undefined ? undefined : (member(message, envelope, 'meta') as JsonObject);
    // A PID can have the name "meta", and has none of these members.
    if (envelope !== undefined && inner && META_MEMBERS.some((name) => isObject([inner[name]].flat()[0]))) {
      recorder.fail(META, enveloped('meta', envelope));
      this.members = inner;
    } else if (meta === undefined && holdsRequired) this.members = {};
    else if (isObject(meta)) {
      recorder.pass(META);
      this.members = meta;
    } else {
      const failure = recorder.fatal(META, misshapen(['meta'], meta, 'an object', message));
      const salvaged = asObject(meta);
      this.members = salvaged && Object.keys(salvaged).length > 0 ? salvaged : failure;
    }
  }

  vtag(rule: RequirementId): VersionTag | Blocked {
    const value = this.required('vtag', rule, 'an object with "resource-id" and "tag"');
    if (!(value instanceof Blocked)) return this.versionTag(value, ['meta', 'vtag']);
    const found = this.elsewhere('vtag') ?? this.members;
    return versionTagIn(found) ? this.versionTag(found, ['meta', 'vtag']) : value;
  }

  dependentVtags(rule: RequirementId): VersionTag[] | Blocked {
    const path = ['meta', 'dependent-vtags'];
    const expected = 'an array of version tags';
    let value = this.required('dependent-vtags', rule, expected);
    if (!Array.isArray(value)) {
      const failure = value instanceof Blocked ? value : this.recorder.fatal(rule, misshapen(path, value, expected));
      const found = value instanceof Blocked ? this.elsewhere('dependent-vtags') : unwrapped(value, 'dependent-vtags');
      value = [found].flat();
      if (!(value as unknown[]).every(versionTagIn)) return failure;
    }
    const tags = (value as unknown[]).map((item, index) => this.versionTag(item, [...path, index]));
    return tags.find((tag) => tag instanceof Blocked) ?? (tags as VersionTag[]);
  }

  /** Gives a failure only for a different cost type, after which nobody knows what the costs mean. */
  judgeCostType(rule: RequirementId, expected: CostType[]): Blocked | undefined {
    const path = ['meta', 'cost-type'];
    const given = this.required('cost-type', rule, 'an object with "cost-metric" and "cost-mode"');
    const sound =
      !(given instanceof Blocked) && conforms(this.recorder, 'rfc7285/10.7/cost-type', 'costType', given, path);
    const value = unwrapped(asObject(given instanceof Blocked ? this.elsewhere('cost-type') : given), 'cost-type');
    judgeDescription(this.recorder, value, path);
    const actual = costTypeIn(value);
    if (!actual || expected.length === 0) return undefined;
    if (expected.some((type) => sameCostType(type, actual))) {
      if (sound) this.recorder.pass(rule);
      return undefined;
    }
    return this.recorder.fatal(rule, () => ({
      message: `the answer has the cost type ${show(nameOf(actual))}`,
      expected: expected.map(nameOf).join(' or '),
      actual: show(value),
      path: pointer(path),
    }));
  }

  /** A member of a later RFC, or the failure that keeps us from reading "meta". */
  optional(name: string): unknown {
    return this.members instanceof Blocked ? this.members : member(this.members, name);
  }

  private required(name: string, rule: RequirementId, expected: string): unknown {
    if (this.members instanceof Blocked) return this.members;
    const value = member(this.members, name);
    if (value !== undefined) return value;
    const absent = member(this.message, 'meta') === undefined;
    if (absent) this.recorder.contradict(META, rule);
    return this.recorder.fatal(rule, {
      ...misshapen(['meta', name], value, expected, this.members),
      actual: absent ? 'no "meta"' : `"meta": ${show(this.members)}`,
    });
  }

  /** A member that is missing from "meta", from wherever it seems to be. */
  private elsewhere(name: string): unknown {
    return misplaced(this.members, name) ?? misplaced(this.message, name);
  }

  private versionTag(value: unknown, path: Path): VersionTag | Blocked {
    const rule = 'rfc7285/10.3/version-tag';
    conforms(this.recorder, rule, 'versionTag', value, path);
    const members = typeof value === 'string' ? { tag: value } : unwrapped(asObject(value), 'vtag');
    const [tag] = [member(members, 'tag') ?? misplaced(members, 'tag')].flat();
    if (typeof tag !== 'string' && typeof tag !== 'number') return new Blocked(rule, this.recorder.resource);
    judgeTag(this.recorder, String(tag), [...path, 'tag']);
    const [resourceId = ''] = asStrings(member(members, 'resource-id') ?? misplaced(members, 'resource-id'));
    return { resourceId, tag: String(tag) };
  }
}

export function judgeDescription(recorder: Recorder, costType: unknown, path: Path): void {
  const description = member(costType, 'description');
  if (description === undefined) return;
  recorder.that('rfc7285/10.7/description', typeof description === 'string', () =>
    misshapen([...path, 'description'], description, 'a string'),
  );
}
