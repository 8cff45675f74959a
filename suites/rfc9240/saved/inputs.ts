// The rules that bind clients which filter a property map.
import type { RequirementId } from '../../../harness/index.ts';
import { pointer, show } from '../../../harness/index.ts';
import type { SavedInput } from '../../../harness/saved/index.ts';
import { expectErrorFor } from '../../rfc7285/saved/index.ts';
import { EntityParser } from '../messages/entities.ts';
import { KnownTypes } from '../messages/extensions.ts';
import { mappingsOf, propertiesIn } from '../messages/mappings.ts';
import { judgeDomainName, judgePropertyName } from '../messages/names.ts';
import { filteredPropertyMap } from '../resources/property-map.ts';

/** The strings of a list, each with its index. */
function textsIn(list: unknown): [number, string][] {
  return Array.isArray(list) ? [...list.entries()].filter(([, each]) => typeof each === 'string') : [];
}

/** `faultOf` says what is wrong with an element of the list. A server refuses that under `refusalRule`. */
function judgeList(
  name: string,
  refusalRule: RequirementId,
  saved: SavedInput,
  faultOf: (text: string) => string | undefined,
): void {
  for (const [at, text] of textsIn(saved.input[name])) {
    const fault = faultOf(text);
    if (!fault) continue;
    saved.recorder.fail('rfc9240/8.3/client-names', { message: `${show(text)} ${fault}`, path: pointer([name, at]) });
    expectErrorFor(saved, { rule: refusalRule, what: `${show(text)} in "${name}"`, codes: ['E_INVALID_FIELD_VALUE'] });
  }
}

/** With no "mappings" to hold them against, the names are judged as those of an answer are. */
function judgeNames({ input, recorder }: SavedInput, parser: EntityParser): void {
  const domains = new Set<string>();
  for (const [at, id] of textsIn(input.entities)) {
    const domain = parser.parse(id)?.domain.name;
    if (domain === undefined || domains.has(domain)) continue;
    domains.add(domain);
    judgeDomainName(recorder, domain, ['entities', at]);
  }
  for (const [at, name] of textsIn(input.properties)) judgePropertyName(recorder, name, ['properties', at]);
}

export function judgeInput(saved: SavedInput): void {
  const { kind, resource, exchange } = saved;
  if (kind !== filteredPropertyMap) return;
  const mappings = resource ? mappingsOf(resource) : new Map<string, string[]>();
  const properties = new Set(propertiesIn(mappings));
  const parser = new EntityParser(mappings.keys(), new KnownTypes(exchange.site));
  if (properties.size === 0) judgeNames(saved, parser);
  const unannounced = `that ${show(resource?.id)} does not announce`;
  judgeList('entities', 'rfc9240/8.6/invalid-entity', saved, (id) => {
    const entity = parser.parse(id);
    if (!entity) return 'is no entity ID';
    return properties.size > 0 && !mappings.has(entity.domain.name) ? `is of a domain ${unannounced}` : undefined;
  });
  judgeList('properties', 'rfc9240/8.6/invalid-property', saved, (name) =>
    properties.size > 0 && !properties.has(name) ? `is a property ${unannounced}` : undefined,
  );
}
