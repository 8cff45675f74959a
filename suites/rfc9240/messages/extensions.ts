import type { Path, Reading, RequirementId, Resource } from '../../../harness/index.ts';
import { ExtensionPoint } from '../../../harness/index.ts';
import { isIdentifier } from '../../rfc7285/index.ts';

/** A type of entity domain with no inheritance. */
export interface DomainType {
  type: string;
  /** The one spelling of an identifier, or undefined if it is malformed. */
  canonical(identifier: string): string | undefined;
  /** What an identifier looks like, for messages. */
  expected: string;
  /** The requirement that a malformed identifier in an answer breaks. */
  rule: RequirementId;
  /** Judges a well-formed identifier in an answer further. */
  judge?(identifier: string, path: Path, reading: Reading): void;
  /** Identifiers that a server has to refuse. */
  malformed: string[];
  /** Identifiers that a server has to serve, whether it has values for them or not. */
  alwaysValid?: string[];
}

export interface PropertyType {
  type: string;
  /** Judges one value in an answer, null included. The last two steps of `path` are the entity and the property. */
  judge?(value: unknown, path: Path, reading: Reading): void;
  /** JSON that is equal for two values of the same meaning, and undefined for one that amounts to no value. */
  meaning?(value: unknown): unknown;
  /** Whether an entity that `domainDefiner` defines can have this property of another resource. */
  suits?(propertyDefiner: Resource, domainDefiner: Resource): boolean;
  /** Set if an entity can have a value although the whole answer gives it none. */
  mayHoldEverywhere?: boolean;
}

export const domainTypes = new ExtensionPoint<DomainType>();
export const propertyTypes = new ExtensionPoint<PropertyType>();

export const ENTITY_ID = 'rfc9240/5.1.3/entity-id';

const pidDomain: DomainType = {
  type: 'pid',
  canonical: (identifier) => (isIdentifier(identifier) ? identifier : undefined),
  expected: 'a PID name',
  rule: ENTITY_ID,
  malformed: ['not a PID!'],
};

/** The types of domains and properties that we know more about than their names. */
export class KnownTypes {
  readonly domains = new Map([[pidDomain.type, pidDomain]]);
  readonly properties = new Map<string, PropertyType>();

  constructor(site: Parameters<typeof domainTypes.in>[0] | undefined) {
    if (!site) return;
    for (const each of domainTypes.in(site)) this.domains.set(each.type, each);
    for (const each of propertyTypes.in(site)) this.properties.set(each.type, each);
  }
}
