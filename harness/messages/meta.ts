import type { RequirementId } from '../../requirements/catalogue.ts';
import { isObject, type JsonObject, member, type Path, pointer, show } from '../json/values.ts';
import type { Audit } from '../verdicts/expect.ts';
import { Blocked } from '../verdicts/outcomes.ts';
import { judgeTag } from './names.ts';
import { conforms, misshapen } from './shapes.ts';

export interface VersionTag {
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

/** Reads the members of "meta". Each method gives the value, or the failure that stands in its way. */
export class Meta {
  private readonly audit: Audit;
  private readonly members: JsonObject | Blocked;

  /** An absent "meta" is charged to the members that it should hold, if `holdsRequired` says that there are any. */
  constructor(json: unknown, audit: Audit, holdsRequired: boolean) {
    const rule = 'rfc7285/8.4/meta';
    if (!isObject(json)) throw audit.fatal(rule, misshapen([], json, 'an object'));
    const meta = member(json, 'meta');
    this.audit = audit;
    if (meta === undefined && holdsRequired) this.members = {};
    else if (!isObject(meta)) this.members = audit.fatal(rule, misshapen(['meta'], meta, 'an object'));
    else {
      audit.pass(rule);
      this.members = meta;
    }
  }

  vtag(rule: RequirementId): VersionTag | Blocked {
    const value = this.required('vtag', rule, 'an object with "resource-id" and "tag"');
    return value instanceof Blocked ? value : this.versionTag(value, ['meta', 'vtag']);
  }

  dependentVtags(rule: RequirementId): VersionTag[] | Blocked {
    const path = ['meta', 'dependent-vtags'];
    const value = this.required('dependent-vtags', rule, 'an array of version tags');
    if (value instanceof Blocked) return value;
    if (!Array.isArray(value)) return this.audit.fatal(rule, misshapen(path, value, 'an array of version tags'));
    const tags = value.map((item, index) => this.versionTag(item, [...path, index]));
    return tags.find((tag) => tag instanceof Blocked) ?? (tags as VersionTag[]);
  }

  /** Gives a failure only for a different cost type, after which nobody knows what the costs mean. */
  judgeCostType(rule: RequirementId, expected: CostType[]): Blocked | undefined {
    const path = ['meta', 'cost-type'];
    const value = this.required('cost-type', rule, 'an object with "cost-metric" and "cost-mode"');
    if (value instanceof Blocked || !conforms(this.audit, 'rfc7285/10.7/cost-type', 'costType', value, path)) return;
    judgeDescription(this.audit, value, path);
    const actual = costTypeIn(value) as CostType;
    if (expected.length === 0) return;
    const agrees = expected.some((type) => sameCostType(type, actual));
    this.audit.that(rule, agrees, () => ({
      message: `the answer has the cost type ${show(nameOf(actual))}`,
      expected: expected.map(nameOf).join(' or '),
      actual: show(value),
      path: pointer(path),
    }));
    return agrees ? undefined : new Blocked(rule, this.audit.resource);
  }

  private required(name: string, rule: RequirementId, expected: string): unknown {
    if (this.members instanceof Blocked) return this.members;
    const value = member(this.members, name);
    if (value !== undefined) return value;
    return this.audit.fatal(rule, {
      ...misshapen(['meta', name], value, expected),
      actual: `"meta": ${show(this.members)}`,
    });
  }

  private versionTag(value: unknown, path: Path): VersionTag | Blocked {
    const rule = 'rfc7285/10.3/version-tag';
    if (!conforms(this.audit, rule, 'versionTag', value, path)) return new Blocked(rule, this.audit.resource);
    const vtag = versionTagIn(value) as VersionTag;
    judgeTag(this.audit, vtag.tag, [...path, 'tag']);
    return vtag;
  }
}

export function judgeDescription(audit: Audit, costType: unknown, path: Path): void {
  const description = member(costType, 'description');
  if (description === undefined) return;
  audit.that('rfc7285/10.7/description', typeof description === 'string', () =>
    misshapen([...path, 'description'], description, 'a string'),
  );
}

/** The member that holds an answer's data. `isLeaf` tells a doubled wrapper from a PID of the same name. */
export function dataMember(
  json: unknown,
  name: string,
  audit: Audit,
  rule: RequirementId,
  isLeaf: (value: unknown) => boolean,
): JsonObject {
  const data = member(json, name);
  if (!isObject(data)) throw audit.fatal(rule, misshapen([name], data, 'an object'));
  const inner = member(data, name);
  const values = isObject(inner) ? Object.values(inner) : [];
  if (values.length > 0 && values.every((value) => isObject(value) && !isLeaf(value))) {
    throw audit.fatal(rule, {
      message: `"${name}" is nested twice`,
      expected: `the data directly under /${name}`,
      actual: `another "${name}"`,
      path: pointer([name, name]),
    });
  }
  return data;
}
