import { asObject, asStrings, type Resource } from '../../../harness/index.ts';

/** The properties of each entity domain. */
export type Mappings = Map<string, string[]>;

/** As the entry has them or, where that is broken, as the answers have shown them. */
export function mappingsOf(resource: Resource): Mappings {
  const given = asObject(resource.guessed.mappings ?? resource.capability('mappings'));
  return new Map(Object.entries(given ?? {}).map(([domain, names]) => [domain, [...new Set(asStrings(names))]]));
}

/** Of all domains, or of the given ones. */
export function propertiesIn(mappings: Mappings, domains: Iterable<string> = mappings.keys()): string[] {
  return [...new Set([...domains].flatMap((domain) => mappings.get(domain) ?? []))];
}
