import { BITS, type Family, isFamily, parseAddress, sizeOf } from '../../../harness/index.ts';
import { type Span, spell } from './blocks.ts';
import type { DomainType, KnownTypes } from './extensions.ts';
import { DOMAIN_TYPES, splitName } from './names.ts';

/** An entity domain, and how its identifiers are read. With neither a family nor a known type, any is valid. */
export interface Domain {
  name: string;
  family?: Family;
  known?: DomainType;
}

export interface Entity {
  domain: Domain;
  /** What follows the domain, in its canonical spelling. */
  identifier: string;
  /** In a domain of addresses. */
  span?: Span;
}

export function idOf({ domain, identifier }: Entity): string {
  return `${domain.name}:${identifier}`;
}

export function entityAt(domain: Domain, { first, length }: Span): Entity {
  return { domain, identifier: spell(domain.family as Family, { first, length }), span: { first, length } };
}

export function parseSpan(family: Family, text: string): (Span & { hostBits: boolean }) | undefined {
  const slash = text.indexOf('/');
  const address = parseAddress(family, slash < 0 ? text : text.slice(0, slash));
  if (address === undefined) return undefined;
  if (slash < 0) return { first: address, length: BITS[family], hostBits: false };
  const digits = text.slice(slash + 1);
  const length = Number(digits);
  if (!/^\d{1,3}$/.test(digits) || length > BITS[family]) return undefined;
  const host = address % sizeOf(family, length);
  return { first: host === 0n ? address : address - host, length, hostBits: host !== 0n };
}

const WITH_DOT = /^([^.]*\.(?:priv:)?[^.:]+):/;
const WITHOUT_DOT = /^((?:priv:)?[^.:]+):/;

function isPlausible(domain: string): boolean {
  const { type } = splitName(domain);
  return DOMAIN_TYPES.includes(type) || type.startsWith('priv:');
}

/** Takes entity IDs apart. Colons can stand on both sides of the one that ends the domain. */
export class EntityParser {
  private readonly domains = new Map<string, Domain>();
  private readonly announced: Set<string>;
  private readonly longest: number;

  constructor(
    announced: Iterable<string>,
    readonly types: KnownTypes,
  ) {
    this.announced = new Set(announced);
    this.longest = [...this.announced].reduce((most, { length }) => Math.max(most, length), 0);
  }

  domain(name: string): Domain {
    let domain = this.domains.get(name);
    if (!domain) {
      const { type } = splitName(name);
      domain = isFamily(type) ? { name, family: type } : { name, known: this.types.domains.get(type) };
      this.domains.set(name, domain);
    }
    return domain;
  }

  /** The longest announced domain that fits, or else the likeliest one. */
  domainOf(id: string): Domain | undefined {
    for (let colon = id.lastIndexOf(':', this.longest); colon > 0; colon = id.lastIndexOf(':', colon - 1)) {
      const name = id.slice(0, colon);
      if (this.announced.has(name)) return this.domain(name);
    }
    const candidates = [WITH_DOT, WITHOUT_DOT].flatMap((pattern) => pattern.exec(id)?.[1] ?? []);
    const name = candidates.find(isPlausible) ?? (parseSpan('ipv6', id) ? undefined : candidates[0]);
    return name === undefined ? undefined : this.domain(name);
  }

  /** Undefined if the ID is malformed. */
  parse(id: string): Entity | undefined {
    const domain = this.domainOf(id);
    if (!domain) return undefined;
    const text = id.slice(domain.name.length + 1);
    if (domain.family) {
      const span = parseSpan(domain.family, text);
      return span && entityAt(domain, span);
    }
    const identifier = domain.known ? domain.known.canonical(text) : text;
    return identifier === undefined ? undefined : { domain, identifier };
  }
}
