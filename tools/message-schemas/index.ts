import type { Definitions, MessageSchema } from './building.ts';
import { cdniParts, cdniSchemas } from './cdni.ts';
import { costParts, costSchemas } from './costs.ts';
import { directory, directoryParts } from './directory.ts';
import { mapParts, mapSchemas } from './maps.ts';
import { names } from './names.ts';
import { propertyParts, propertySchemas } from './property-maps.ts';
import { updateSchemas } from './updates.ts';

const PARTS: Definitions = { ...names, ...mapParts, ...costParts, ...propertyParts, ...cdniParts, ...directoryParts };

export const MESSAGES: MessageSchema[] = [
  directory,
  ...mapSchemas,
  ...costSchemas,
  ...propertySchemas,
  ...cdniSchemas,
  ...updateSchemas,
];

/** Each file holds all that it refers to, so that it works alone. */
function definitionsFor(body: object): Definitions | undefined {
  const namedIn = (schema: unknown): string[] => JSON.stringify(schema).match(/(?<=#\/definitions\/)\w+/g) ?? [];
  const needed = new Set(namedIn(body));
  for (const name of needed) for (const inner of namedIn(PARTS[name])) needed.add(inner);
  return needed.size > 0 ? Object.fromEntries(Object.entries(PARTS).filter(([name]) => needed.has(name))) : undefined;
}

function describe({ about, unstated = {} }: MessageSchema): string {
  const idsOf = (rule: string): string[] => Object.keys(unstated).filter((id) => unstated[id] === rule);
  const rules = [...new Set(Object.values(unstated))].map((rule) => `${rule} (${idsOf(rule).join(', ')})`);
  const leftOut = ['the rules on the JSON text, such as no key twice', 'what takes another message to see', ...rules];
  return `${about} It states the MUSTs, and allows unknown members. Not stated: ${leftOut.join('; ')}.`;
}

export function fileOf({ mediaType }: MessageSchema): string {
  return `schemas/${mediaType.replace(/^application\/|\+json$/g, '')}.schema.json`;
}

export function schemaOf(message: MessageSchema): object {
  return {
    $schema: 'http://json-schema.org/draft-07/schema#',
    title: message.mediaType,
    description: describe(message),
    ...message.body,
    definitions: definitionsFor(message.body),
  };
}
