import { Ajv, type ErrorObject } from 'ajv';
import type { Flaw, Path, Recorder, RequirementId } from '../../../harness/index.ts';
import { misshapen, pointer, show, withArticle } from '../../../harness/index.ts';
import schema from '../../../schemas/alto.schema.json' with { type: 'json' };

export type Shape = keyof typeof schema.definitions;

/** Listing every violation of a huge value would take many times its memory. */
const SMALL = 2 ** 16;
const validators = new Map<boolean, Ajv>();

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

/** Holds `value` against one definition of the schema, and syntaxRules each violation to `rule`. */
export function conforms(recorder: Recorder, rule: RequirementId, shape: Shape, value: unknown, path: Path): boolean {
  const first = violations(shape, value, false);
  if (first.length === 0) {
    recorder.pass(rule);
    return true;
  }
  const all = show(value, SMALL).length < SMALL ? violations(shape, value, true) : first;
  for (const error of all) recorder.fail(rule, () => describe(error, pointer(path)));
  return false;
}
