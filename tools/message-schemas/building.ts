// Small pieces of JSON Schema. Patterns use only what the regular expressions of every language share.

export type Schema = Record<string, unknown> | boolean;
export type Definitions = Record<string, Schema>;

/** The schema of one media type. */
export interface MessageSchema {
  mediaType: string;
  /** What it is, and which sections say so. */
  about: string;
  body: Record<string, unknown>;
  /** The MUSTs that one message can break and that the schema cannot state, by requirement ID. */
  unstated?: Record<string, string>;
}

export const string = { type: 'string' };
export const number = { type: 'number' };
export const boolean = { type: 'boolean' };
export const nothing = { type: 'null' };

export const ref = (name: string): Schema => ({ $ref: `#/definitions/${name}` });
export const anyOf = (...choices: Schema[]): Schema => ({ anyOf: choices });
export const listOf = (items: Schema): Record<string, unknown> => ({ type: 'array', items });
export const someOf = (items: Schema): Record<string, unknown> => ({ ...listOf(items), minItems: 1 });
export const either = (...patterns: string[]): string => `(?:${patterns.join('|')})`;

export function text(pattern: string, description?: string): Record<string, unknown> {
  return { description, type: 'string', pattern: `^${pattern}$` };
}

export function object(required: Definitions, optional: Definitions = {}): Record<string, unknown> {
  const names = Object.keys(required);
  return { type: 'object', required: names.length > 0 ? names : undefined, properties: { ...required, ...optional } };
}

export function mapOf(keys: Schema | undefined, values: Schema): Record<string, unknown> {
  return { type: 'object', propertyNames: keys, additionalProperties: values };
}

export function when(condition: Schema, consequence: Schema, otherwise?: Schema): Record<string, unknown> {
  // biome-ignore lint/suspicious/noThenProperty: it is a keyword of JSON Schema.
  return { if: condition, then: consequence, else: otherwise };
}

/** An object that has all of these members. */
export function having(...names: string[]): Schema {
  return object(Object.fromEntries(names.map((name) => [name, true])));
}
