import type { Path, Recorder, RequirementId, Resource } from '../../../harness/index.ts';
import { pointer, show } from '../../../harness/index.ts';
import { isIdentifier, judgeRegistration, judgeSpelling, PROPERTIES, TOKEN } from '../../rfc7285/index.ts';

/** The name of an entity domain or of a property. */
export interface Name {
  /** What stands before the dot: a resource ID, or nothing for "self-defined". Undefined with no dot. */
  resourceId?: string;
  type: string;
}

export function splitName(text: string): Name {
  const dot = text.lastIndexOf('.');
  return dot < 0 ? { type: text } : { resourceId: text.slice(0, dot), type: text.slice(dot + 1) };
}

/** The ID of the other resource that defines a domain or a property of `map`, if one does. */
export function definerOf(name: string, map?: Resource): string | undefined {
  const { resourceId } = splitName(name);
  return resourceId === '' || resourceId === map?.id ? undefined : resourceId;
}

export const DOMAIN_TYPES = ['ipv4', 'ipv6', 'pid', 'asn', 'countrycode', 'subdivisioncode', 'ane'];

const DOMAIN_NAME = 'rfc9240/5.1.2/domain-name';
const DOMAIN_TYPE = 'rfc9240/5.1.1/domain-type';
const DOMAIN_REGISTERED = 'rfc9240/5.1.1/domain-registered';
export const PID_DOMAIN = 'rfc9240/6.2.4/pid-domain';
export const PROPERTY_NAME = 'rfc9240/5.2.2/property-name';
const PROPERTY_TYPE = 'rfc9240/5.2.1/property-type';
const PROPERTY_REGISTERED = 'rfc9240/5.2.1/property-registered';
const SELF_DEFINED_REGISTERED = 'rfc9240/5.2.1/self-defined-registered';
export const PID_PROPERTY = 'rfc9240/8.7/pid-property';

export const DOMAIN_RULES: RequirementId[] = [DOMAIN_NAME, DOMAIN_TYPE, DOMAIN_REGISTERED, PID_DOMAIN];
export const PROPERTY_RULES: RequirementId[] = [
  PROPERTY_NAME,
  PROPERTY_TYPE,
  PROPERTY_REGISTERED,
  SELF_DEFINED_REGISTERED,
  PID_PROPERTY,
];

const DOMAIN_SPELLING = { most: 64, stray: /[^\w-]/u, allowed: 'letters, digits and - _, and "priv:" at the start' };

/** Judges one name, where it stands. */
class NameJudge {
  readonly name: Name;

  constructor(
    private readonly recorder: Recorder,
    private readonly what: string,
    private readonly text: string,
    private readonly path: Path,
  ) {
    this.name = splitName(text);
  }

  that(rule: RequirementId, holds: boolean, problem: string, expected: string): boolean {
    return this.recorder.that(rule, holds, () => ({
      message: `the ${this.what} ${show(this.text)} ${problem}`,
      expected,
      actual: show(this.text),
      path: pointer(this.path),
    }));
  }

  hasSoundId(rule: RequirementId): boolean {
    const sound = isIdentifier(this.name.resourceId ?? '');
    return this.that(rule, sound, 'has no resource ID before its last dot', '"ID.type", ".type" or "type"');
  }

  hasSoundType(rule: RequirementId, spelling: typeof TOKEN, judged: string): boolean {
    const { type } = this.name;
    if (type === '' || type === 'priv:')
      return this.that(rule, false, 'stops short', 'a type, or a name after "priv:"');
    return judgeSpelling(this.recorder, rule, this.type, spelling, judged);
  }

  judgeRegistered(rule: RequirementId, registry: string[]): void {
    judgeRegistration(this.recorder, rule, this.type, registry);
  }

  namesMapIfPid(rule: RequirementId): boolean {
    if (this.name.type !== 'pid' || this.name.resourceId) return true;
    return this.that(rule, false, 'names no network map', 'the ID of a network map before ".pid"');
  }

  private get type(): { what: string; text: string; path: Path } {
    return { what: `the ${this.what} type`, text: this.name.type, path: this.path };
  }
}

/** Judges what needs no IRD, and says whether the name is well formed. */
export function judgeDomainName(recorder: Recorder, text: string, path: Path): boolean {
  const judge = new NameJudge(recorder, 'domain', text, path);
  const withoutColon = judge.name.type.replace(/^priv:/, 'priv_');
  if (!judge.hasSoundId(DOMAIN_NAME) || !judge.hasSoundType(DOMAIN_TYPE, DOMAIN_SPELLING, withoutColon)) return false;
  judge.judgeRegistered(DOMAIN_REGISTERED, DOMAIN_TYPES);
  return judge.namesMapIfPid(PID_DOMAIN);
}

/** Likewise. `map` is the resource that has the property. */
export function judgePropertyName(recorder: Recorder, text: string, path: Path, map?: Resource): boolean {
  const judge = new NameJudge(recorder, 'property', text, path);
  const { resourceId, type } = judge.name;
  if (!judge.hasSoundId(PROPERTY_NAME) || !judge.hasSoundType(PROPERTY_TYPE, TOKEN, type)) return false;
  const selfDefined = resourceId !== undefined && definerOf(text, map) === undefined;
  if (selfDefined) judge.judgeRegistered(SELF_DEFINED_REGISTERED, PROPERTIES);
  if (!selfDefined || PROPERTIES.includes(type) || type.startsWith('priv:'))
    judge.judgeRegistered(PROPERTY_REGISTERED, PROPERTIES);
  return judge.namesMapIfPid(PID_PROPERTY);
}
