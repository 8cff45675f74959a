import type { RequirementId } from '../../requirements/catalogue.ts';
import { asObject, asStrings, misplaced, unwrapped } from '../json/salvage.ts';
import { isObject, type JsonObject, member, type Path, pointer, show } from '../json/values.ts';
import type { Audit } from '../verdicts/expect.ts';
import { Blocked } from '../verdicts/outcomes.ts';
import { judgeTag } from './names.ts';
import { conforms, misshapen } from './shapes.ts';

export interface VersionTag {
  /** Empty if it could not be read. */
  resourceId: string;
  tag: string;
}

export interface CostType {
  metric: string;
  mode: string;
}

export const TAG_RULES: RequirementId[] = ['rfc7285/10.3/version-tag', 'rfc7285/10.3/tag'];

export function costTypeJson({ metric, mode }: CostType): JsonObject {
  return { 'cost-mode': mode, 'cost-metric': metric };
}

export function costTypeIn(value: unknown): CostType | undefined {
  const [metric, mode] = [member(value, 'cost-metric'), member(value, 'cost-mode')];
  return typeof metric === 'string' && typeof mode === 'string' ? { metric, mode } : undefined;
}

export function sameCostType(a: CostType, b: CostType): boolean {
  return a.metric === b.metric && a.mode === b.mode;
}

export function nameOf({ metric, mode }: CostType): string {
  return `${mode} ${metric}`;
}

export function versionTagIn(value: unknown): VersionTag | undefined {
  const [resourceId, tag] = [member(value, 'resource-id'), member(value, 'tag')];
  return typeof resourceId === 'string' && typeof tag === 'string' ? { resourceId, tag } : undefined;
}

const META = 'rfc7285/8.4/meta';

/** The message as an object, also where it came in a string or an array. */
export function messageIn(json: unknown, audit: Audit): JsonObject {
  if (isObject(json)) return json;
  const failure = audit.fatal(META, misshapen([], json, 'an object'));
  const message = asObject(json);
  if (!message || Object.keys(message).length === 0) throw failure;
  return message;
}

/** Reads the members of "meta". Each method gives the value, or the failure that stands in its way. */
export class Meta {
  private readonly audit: Audit;
  private readonly message: JsonObject;
  private readonly members: JsonObject | Blocked;

  /** An absent "meta" is charged to the members that it should hold, if `holdsRequired` says that there are any. */
  constructor(message: JsonObject, audit: Audit, holdsRequired: boolean) {
    const meta = member(message, 'meta');
    this.audit = audit;
    this.message = message;
    if (meta === undefined && holdsRequired) this.members = {};
    else if (isObject(meta)) {
      audit.pass(META);
      this.members = meta;
    } else {
      const failure = audit.fatal(META, misshapen(['meta'], meta, 'an object', message));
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
      const failure = value instanceof Blocked ? value : this.audit.fatal(rule, misshapen(path, value, expected));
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
      !(given instanceof Blocked) && conforms(this.audit, 'rfc7285/10.7/cost-type', 'costType', given, path);
    const value = unwrapped(asObject(given instanceof Blocked ? this.elsewhere('cost-type') : given), 'cost-type');
    judgeDescription(this.audit, value, path);
    const actual = costTypeIn(value);
    if (!actual || expected.length === 0) return undefined;
    if (expected.some((type) => sameCostType(type, actual))) {
      if (sound) this.audit.pass(rule);
      return undefined;
    }
    return this.audit.fatal(rule, () => ({
      message: `the answer has the cost type ${show(nameOf(actual))}`,
      expected: expected.map(nameOf).join(' or '),
      actual: show(value),
      path: pointer(path),
    }));
  }

  private required(name: string, rule: RequirementId, expected: string): unknown {
    if (this.members instanceof Blocked) return this.members;
    const value = member(this.members, name);
    if (value !== undefined) return value;
    const absent = member(this.message, 'meta') === undefined;
    if (absent) this.audit.contradict(META, rule);
    return this.audit.fatal(rule, {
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
    conforms(this.audit, rule, 'versionTag', value, path);
    const members = typeof value === 'string' ? { tag: value } : unwrapped(asObject(value), 'vtag');
    const [tag] = [member(members, 'tag') ?? misplaced(members, 'tag')].flat();
    if (typeof tag !== 'string' && typeof tag !== 'number') return new Blocked(rule, this.audit.resource);
    judgeTag(this.audit, String(tag), [...path, 'tag']);
    const [resourceId = ''] = asStrings(member(members, 'resource-id') ?? misplaced(members, 'resource-id'));
    return { resourceId, tag: String(tag) };
  }
}

export function judgeDescription(audit: Audit, costType: unknown, path: Path): void {
  const description = member(costType, 'description');
  if (description === undefined) return;
  audit.that('rfc7285/10.7/description', typeof description === 'string', () =>
    misshapen([...path, 'description'], description, 'a string'),
  );
}
