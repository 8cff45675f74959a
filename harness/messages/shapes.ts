import { Ajv, type ErrorObject } from 'ajv';
import type { RequirementId } from '../../requirements/catalogue.ts';
import schema from '../../schemas/alto.schema.json' with { type: 'json' };
import { documentIn, keyLike } from '../json/salvage.ts';
import { type Path, pointer, show, typeName } from '../json/values.ts';
import type { Audit } from '../verdicts/expect.ts';
import type { Flaw } from '../verdicts/ledger.ts';

export type Shape = keyof typeof schema.definitions;

/** Listing every violation of a huge value would take many times its memory. */
const SMALL = 2 ** 16;
const validators = new Map<boolean, Ajv>();

function withArticle(type: string): string {
  return `${/^[ao]/.test(type) ? 'an' : 'a'} ${type}`;
}

/** Like `show`, without the wall of backslashes of a document that was encoded twice. */
export function describeValue(value: unknown): string {
  const document = documentIn(value);
  return document ? `a JSON string that holds ${show(document)}` : show(value);
}

/** The flaw of a member that is missing, or is not what `expected` says. `parent` can show a misspelt name. */
export function misshapen(path: Path | string, value: unknown, expected: string, parent?: unknown): Flaw {
  const at = typeof path === 'string' ? path : pointer(path);
  const what = documentIn(value) ? 'a string that holds JSON (encoded twice)' : typeName(value);
  const similar = value === undefined ? keyLike(parent, at.slice(at.lastIndexOf('/') + 1)) : undefined;
  const clue = similar === undefined ? '' : `: there is a ${show(similar)}`;
  const message = `${at || 'the body'} is ${what}, where ${expected} belongs${clue}`;
  return { message, expected, actual: describeValue(value), path: at };
}

function describe({ keyword, params, instancePath, data, parentSchema }: ErrorObject, base: string): Flaw {
  const path = base + instancePath;
  if (keyword === 'type') return misshapen(path, data, withArticle(params.type));
  if (keyword === 'required') {
    const type = parentSchema?.properties?.[params.missingProperty]?.type ?? 'array';
    return misshapen(path + pointer([params.missingProperty]), undefined, withArticle(type), data);
  }
  const expected = `${keyword === 'minItems' ? 'at least' : 'at most'} ${params.limit} element`;
  return { message: `${path} has ${(data as unknown[]).length} elements`, expected, actual: show(data), path };
}

function violations(shape: Shape, value: unknown, allErrors: boolean): ErrorObject[] {
  const options = { verbose: true, validateSchema: false, meta: false, ownProperties: true, allErrors };
  const ajv = validators.get(allErrors) ?? new Ajv(options).addSchema(schema, 'alto');
  validators.set(allErrors, ajv);
  const validate = ajv.getSchema(`alto#/definitions/${shape}`);
  if (!validate) throw new Error(`No schema for ${shape}`);
  return validate(value) ? [] : (validate.errors ?? []);
}

/** Holds `value` against one definition of the schema, and charges each violation to `rule`. */
export function conforms(audit: Audit, rule: RequirementId, shape: Shape, value: unknown, path: Path): boolean {
  const first = violations(shape, value, false);
  if (first.length === 0) {
    audit.pass(rule);
    return true;
  }
  const all = show(value, SMALL).length < SMALL ? violations(shape, value, true) : first;
  for (const error of all) audit.fail(rule, () => describe(error, pointer(path)));
  return false;
}
