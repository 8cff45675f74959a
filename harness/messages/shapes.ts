import { Ajv, type ErrorObject } from 'ajv';
import type { RequirementId } from '../../requirements/catalogue.ts';
import schema from '../../schemas/alto.schema.json' with { type: 'json' };
import { type Path, pointer, show, typeName } from '../json/values.ts';
import type { Audit } from '../verdicts/expect.ts';
import type { Flaw } from '../verdicts/ledger.ts';

export type Shape = keyof typeof schema.definitions;

let ajv: Ajv | undefined;

function withArticle(type: string): string {
  return `${/^[ao]/.test(type) ? 'an' : 'a'} ${type}`;
}

/** The flaw of a member that is missing, or is not what `expected` says. */
export function misshapen(path: Path | string, value: unknown, expected: string): Flaw {
  const at = typeof path === 'string' ? path : pointer(path);
  const message = `${at || 'the body'} is ${typeName(value)}, where ${expected} belongs`;
  return { message, expected, actual: show(value), path: at };
}

function describe({ keyword, params, instancePath, data, parentSchema }: ErrorObject, base: string): Flaw {
  const path = base + instancePath;
  if (keyword === 'type') return misshapen(path, data, withArticle(params.type));
  if (keyword === 'required') {
    const type = parentSchema?.properties?.[params.missingProperty]?.type ?? 'array';
    return misshapen(path + pointer([params.missingProperty]), undefined, withArticle(type));
  }
  const expected = `${keyword === 'minItems' ? 'at least' : 'at most'} ${params.limit} element`;
  return { message: `${path} has ${(data as unknown[]).length} elements`, expected, actual: show(data), path };
}

/** Holds `value` against one definition of the schema, and charges a violation to `rule`. */
export function conforms(audit: Audit, rule: RequirementId, shape: Shape, value: unknown, path: Path): boolean {
  ajv ??= new Ajv({ verbose: true, validateSchema: false, meta: false, ownProperties: true }).addSchema(schema, 'alto');
  const validate = ajv.getSchema(`alto#/definitions/${shape}`);
  if (!validate) throw new Error(`No schema for ${shape}`);
  return audit.that(rule, validate(value) === true, () => describe(validate.errors?.[0] as ErrorObject, pointer(path)));
}
