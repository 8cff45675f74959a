import type { Resource } from '../../core/resources.ts';
import {
  formatAddress,
  formatPrefix,
  isAddressType,
  type Prefix,
  parseAddress,
  parsePrefix,
  WIDTH,
} from '../../data/addresses.ts';
import { type Dict, own } from '../../data/json.ts';
import { isName } from '../../data/protocol.ts';
import type { Snapshot } from '../../data/snapshot.ts';

/** Entity ID → property → value. */
export type Entities = Dict<Dict>;

/** The data behind a property map. */
export interface Source {
  /** The properties of each entity domain. */
  mappings: Dict<string[]>;
  uses: string[];
  /** With IDs as `canonicalId` spells them. It should give the same object for the same data, which is indexed once. */
  entities(snapshot: Snapshot, resource: Resource): Entities;
  /** The tag of a resource in `uses` that is no network map. */
  tagOf?(id: string, snapshot: Snapshot): string | undefined;
  /** The map's own tag, if other resources name its versions. */
  ownTag?(snapshot: Snapshot): string;
  /** By domain type, the one spelling of an identifier, or undefined if it is malformed. The default takes PID names. */
  identifiers?: Dict<(text: string) => string | undefined>;
}

export interface Entity {
  domain: string;
  id: string;
  /** In a domain of addresses. */
  prefix?: Prefix;
}

export const typeOf = (name: string): string => name.slice(name.indexOf('.') + 1);

/** The resource that a domain or a property names, if any. */
export const definerOf = (name: string): string => name.slice(0, Math.max(0, name.indexOf('.')));

/** A single address has no length. */
export function canonicalId(domain: string, prefix: Prefix): string {
  return `${domain}:${prefix.length === WIDTH[prefix.type] ? formatAddress(prefix) : formatPrefix(prefix)}`;
}

export function domainOf({ mappings }: Source, id: string): string | undefined {
  const fitting = Object.keys(mappings).filter((domain) => id.startsWith(`${domain}:`));
  return fitting.sort((a, b) => b.length - a.length)[0];
}

/** Undefined if it is malformed, or of a domain that the source does not have. */
export function parseEntity(source: Source, id: string): Entity | undefined {
  const domain = domainOf(source, id);
  if (domain === undefined) return undefined;
  const type = typeOf(domain);
  const text = id.slice(domain.length + 1);
  if (isAddressType(type)) {
    const address = parseAddress(type, text);
    const prefix = address ? { ...address, length: WIDTH[type] } : parsePrefix(type, text);
    return prefix && { domain, id: canonicalId(domain, prefix), prefix };
  }
  const spell = own(source.identifiers ?? {}, type) ?? ((name: string) => (isName(name) ? name : undefined));
  const identifier = spell(text);
  return identifier === undefined ? undefined : { domain, id: `${domain}:${identifier}` };
}
