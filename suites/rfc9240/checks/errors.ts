import type { Check, Context, Family, JsonObject, RequirementId, Resource } from '../../../harness/index.ts';
import { check, FAMILIES, show, stringsIn } from '../../../harness/index.ts';
import type { AltoError, Code } from '../../rfc7285/index.ts';
import { BASE_ERRORS, eachAlone, expectCode, networkMap, readRefusal, stepsOf } from '../../rfc7285/index.ts';
import { mappingsOf, propertiesIn } from '../messages/mappings.ts';
import { domainsOf, parserFor } from '../resources/sample-entities.ts';
import { eachFilter } from './subjects.ts';

const VALUE = 'rfc9240/8.6/error-value';
const AMBIGUOUS = 'rfc9240/8.6/ambiguous-name';

const MALFORMED: Record<Family, string[]> = {
  ipv4: ['192.0.2.300', '192.0.2.0/33', '2001:db8::1', '192.0.2.0/x'],
  ipv6: ['2001:db8::xyz', '2001:db8::/129', '192.0.2.1'],
};
const WELL_FORMED: Record<Family, string> = { ipv4: '192.0.2.1', ipv6: '2001:db8::1' };

/** Here a wrong status or body breaks the rule that names the code. */
async function expectError(
  resource: Resource,
  input: JsonObject,
  code: Code,
  what: string,
  context: Context,
): Promise<AltoError | undefined> {
  const { answers, expect } = context;
  const reply = await answers.send(resource, JSON.stringify(input), what);
  const dialect = { ...BASE_ERRORS, status: expect.id, body: expect.id };
  const error = readRefusal(reply, what, expect.of(reply).recorder, dialect);
  return expectCode({ ...reply, error }, [code], what, expect);
}

function judgeDetails(error: AltoError, list: string, culprit: string, { expect }: Context): void {
  const { field, value } = error;
  const context = `for a request with ${show(culprit)} in "${list}"`;
  const quotes = [value].flat().some((text) => typeof text === 'string' && text.includes(culprit));
  expect.of(error, VALUE).that(quotes, {
    message: `${context}, "value" is ${value === undefined ? 'missing' : show(value)}`,
    expected: show(culprit),
    actual: show(value),
    path: '/meta/value',
  });
  if (culprit !== 'pid' || typeof field !== 'string') return;
  const flaw = { message: `${context}, "field" is ${show(field)}`, expected: show(list), actual: show(field) };
  expect.of(error, AMBIGUOUS).that(stepsOf(field).includes(list), { ...flaw, path: '/meta/field' });
}

function refuses(
  rule: RequirementId,
  list: string,
  sends: string,
  culpritsFor: (resource: Resource, context: Context) => string[],
): Check {
  const description = {
    sends,
    expects: 'A 4xx with E_INVALID_FIELD_VALUE, which quotes it.',
    also: [VALUE, AMBIGUOUS] as RequirementId[],
  };
  return check(rule, eachFilter, description, async (resource, context) => {
    const valid = await context.valid(resource);
    for (const culprit of culpritsFor(resource, context)) {
      // The list does not grow, since its length could be refused for a fault of its own.
      const input = { ...valid, [list]: [...stringsIn(valid[list]).slice(0, -1).slice(0, 1), culprit] };
      const what = `a request with ${show(culprit)} in "${list}"`;
      await eachAlone(context, async () => {
        const error = await expectError(resource, input, 'E_INVALID_FIELD_VALUE', what, context);
        if (error) judgeDetails(error, list, culprit, context);
      });
    }
  });
}

/** Where "mappings" is our guess, a real name that it lacks may be one that the resource has. */
const isGuessed = (resource: Resource): boolean => resource.guessed.mappings !== undefined;

function invalidEntities(resource: Resource, { random }: Context): string[] {
  const [mappings, parser] = [mappingsOf(resource), parserFor(resource)];
  const malformed = domainsOf(resource).flatMap(({ name, family, known }) =>
    (family ? MALFORMED[family] : (known?.malformed ?? [])).map((identifier) => `${name}:${identifier}`),
  );
  const real = isGuessed(resource) ? [] : FAMILIES.map((family) => `${family}:${WELL_FORMED[family]}`);
  const candidates = [...malformed, ...real, `priv:${random.word()}:a`, 'pid'];
  return candidates.filter((id) => !mappings.has(parser.parse(id)?.domain.name ?? ''));
}

function invalidProperties(resource: Resource, { random, site }: Context): string[] {
  const announced = propertiesIn(mappingsOf(resource));
  const real = isGuessed(resource) ? [] : site.all(networkMap).map(({ id }) => `${id}.pid`);
  const unannounced = (names: string[]): string[] => names.filter((name) => !announced.includes(name));
  return unannounced([`.priv:${random.word()}`, ...unannounced(real).slice(0, 1), 'pid']);
}

export const errorChecks = [
  check(
    'rfc9240/8.6/missing-entities',
    eachFilter,
    { sends: 'After a valid request, the same with no "entities".', expects: 'A 4xx with E_MISSING_FIELD.' },
    async (resource, context) => {
      const input = { ...(await context.valid(resource)), entities: undefined };
      await expectError(resource, input, 'E_MISSING_FIELD', 'a request with no "entities"', context);
    },
  ),
  refuses(
    'rfc9240/8.6/invalid-entity',
    'entities',
    'After a valid request, ones with a malformed entity of each domain, an entity of another domain, and a bare "pid".',
    invalidEntities,
  ),
  refuses(
    'rfc9240/8.6/invalid-property',
    'properties',
    'After a valid request, ones with an invented property, the pid of another network map, and a bare "pid".',
    invalidProperties,
  ),
];
