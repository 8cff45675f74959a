import type { Arbitrary } from 'fast-check';
import { type Check, check, type Scope } from '../../../harness/checks/check.ts';
import type { Context } from '../../../harness/checks/context.ts';
import { each } from '../../../harness/checks/scopes.ts';
import { campaign, type FastCheck, fuzzing, heldInCase } from '../../../harness/fuzz/property.ts';
import { type JsonObject, show, withMember } from '../../../harness/json/values.ts';
import { differenceOf } from '../../../harness/messages/difference.ts';
import type { Resource } from '../../../harness/site/resource.ts';
import { Refused } from '../../../harness/verdicts/outcomes.ts';
import { catalogue, levelOf, type RequirementId } from '../../../requirements/catalogue.ts';
import { LOOKUP_RULES } from '../endpoints/pid.ts';
import { ERROR_RULES, expectError } from '../errors/codes.ts';
import { badElement, MISSING, type Mistake, missing, mistyped, WRONG_TYPE, WRONG_VALUE } from '../errors/mistakes.ts';
import { type Element, type Member, membersOf, objectsIn } from '../errors/shapes.ts';
import { eachPost } from '../subjects.ts';
import { expectAlike, ignoringRefusal } from '../twins.ts';
import { inputsFor } from './inputs.ts';
import { expectCosts, expectFilteredMap, expectProperties } from './oracles.ts';

type Inputs = (fc: FastCheck) => Arbitrary<JsonObject>;

interface Generated<R, T> {
  name: string;
  sends: string;
  expects: string;
  also: RequirementId[];
  /** The members of a case besides "input". */
  members?: Record<string, object>;
  generate: (fc: FastCheck, inputs: Inputs, resource: R) => Arbitrary<T>;
  run: (resource: R, generated: T, context: Context) => Promise<void>;
  words: (generated: T) => string;
}

/** Failures of an entry, a label or a tag, after which the data and the errors are still read as they are. */
const HARMLESS =
  /\/(8\.2|8\.4|10\.[1-3]|10\.[6-8][\d.]*)\/|\/(media-type|entry|uri|accepts|uses|no-uses|uses-exist|capabilities|vtag|dependent-vtags?|complete)$/;
const MUSTS = catalogue
  .map(({ id }) => id)
  .filter((id) => levelOf(id) === 'MUST' && id.startsWith('rfc7285') && !HARMLESS.test(id));

function generated<R extends Resource, T extends { input: JsonObject }>(
  rule: RequirementId,
  scope: Scope<R>,
  spec: Generated<R, T>,
): Check {
  const { name, sends, expects, also, members = {} } = spec;
  const schema = {
    type: 'object',
    required: ['input', ...Object.keys(members)],
    properties: { input: { type: 'object' }, ...members },
  };
  return check(
    rule,
    scope,
    { sends, expects, also, phase: 'generate', enabled: fuzzing, property: { name, schema } },
    async (resource, context) => {
      const { options, ledger, site, expect } = context;
      // On a resource that fails a fixed check, generated requests would find that fault again under other names.
      const related = [resource, ...site.mapsUsedBy(resource).flatMap((map) => [map, ...site.costMapsOn(map)])].map(
        ({ id }) => id,
      );
      const failure = options.replay ? undefined : ledger.failureAmong(MUSTS, related);
      if (failure) return expect.moot(failure.message);
      const inputs = options.replay ? undefined : await inputsFor(resource, context);
      await campaign<T>(
        {
          name,
          generate: (fc) => spec.generate(fc, inputs as Inputs, resource),
          run: (value, inner) => spec.run(resource, value, inner),
          describe: (value) => ({ words: spec.words(value), steps: 1 }),
          share: options.driver || options.trigger ? 0.25 : 1,
        },
        context,
        options.replay ? [] : ledger.failed(),
      );
    },
  );
}

function valid<R extends Resource>(
  rule: RequirementId,
  scope: Scope<R>,
  name: string,
  expects: string,
  also: RequirementId[],
  run: (resource: R, input: JsonObject, context: Context) => Promise<void>,
): Check {
  return generated<R, { input: JsonObject }>(rule, scope, {
    name,
    sends: `Generated ${name}.`,
    expects,
    also,
    generate: (fc, inputs) => inputs(fc).map((input) => ({ input })),
    run: (resource, { input }, context) => run(resource, input, context),
    words: ({ input }) => `send ${show(input, 1500)}`,
  });
}

/** Malformed by construction, so that they stay so while they shrink. */
function malformed(fc: FastCheck, type: Element): Arbitrary<string>[] {
  const word = fc.stringMatching(/^[g-z]{3,6}$/);
  if (type === 'constraint') return [word.map((text) => `x${text} 5`), word.map((text) => `le x${text}`)];
  if (type !== 'endpoint') return [];
  return [
    fc.integer({ min: 256, max: 999 }).map((octet) => `ipv4:192.0.${octet}.1`),
    word.map((text) => `ipv6:2001:db8::${text}`),
  ];
}

interface Fault {
  path: string[];
  how: 'missing' | 'mistyped' | 'element';
  value?: unknown;
}

function faultsIn(fc: FastCheck, { path, type, required }: Member): Arbitrary<Fault>[] {
  const [number, text] = [fc.integer({ min: 1000, max: 9999 }), fc.stringMatching(/^[a-z]{1,6}$/)];
  const [object, array] = [fc.record({ name: text }), fc.array(number, { minLength: 1, maxLength: 2 })];
  const wrong =
    type === 'object' ? [number, text, array] : type === 'string' ? [number, object, array] : [number, text, object];
  const elements = type === 'object' || type === 'string' ? [] : [number, ...malformed(fc, type)];
  return [
    ...(required ? [fc.constant<Fault>({ path, how: 'missing' })] : []),
    fc.oneof(...wrong, fc.boolean()).map((value): Fault => ({ path, how: 'mistyped', value })),
    ...elements.map((element: Arbitrary<unknown>) => element.map((value): Fault => ({ path, how: 'element', value }))),
  ];
}

function mistakeOf({ path, how, value }: Fault, resource: Resource): Mistake {
  const target = membersOf(resource).find((each) => each.path.join() === path.join()) ?? {
    path,
    type: 'string',
    required: true,
  };
  if (how === 'missing') return missing(target, resource);
  return how === 'mistyped' ? mistyped(target, value) : badElement(target, value as string | number);
}

/** A generated request can be lawfully refused for its address types, and is then no twin. */
async function isServed(resource: Resource, input: JsonObject, { answers }: Context): Promise<boolean> {
  return Boolean(await answers.ask(resource, input).catch(ignoringRefusal));
}

const strings = { type: 'array', items: { type: 'string' } };

export const queryChecks = [
  valid(
    'rfc7285/11.3.1.6/matches-full-map',
    each.filteredNetworkMap,
    'network map filters',
    'The answer computed from the full map.',
    ['rfc7285/11.3.1.6/only-asked-pids', 'rfc7285/11.3.1.6/only-asked-types'],
    expectFilteredMap,
  ),
  valid(
    'rfc7285/11.3.2.6/matches-full-map',
    each.filteredCostMap,
    'cost map filters',
    'The answer computed from the full map and the constraints.',
    ['rfc7285/11.3.2.6/only-asked-pairs', 'rfc7285/11.3.2.6/constraints', 'rfc7285/11.2.3.6/all-costs'],
    expectCosts,
  ),
  valid(
    'rfc7285/11.2.2/longest-prefix',
    each.endpointProperty,
    'property requests',
    'Each endpoint, with the pid computed from the full maps.',
    LOOKUP_RULES,
    expectProperties,
  ),
  valid(
    'rfc7285/11.5.1.6/only-asked-pairs',
    each.endpointCost,
    'endpoint cost requests',
    'Only the pairs asked for, and of those just the ones that meet the constraints.',
    ['rfc7285/11.5.1.3/constraints'],
    expectCosts,
  ),

  generated<Resource, { input: JsonObject; fault: Fault }>(WRONG_TYPE, eachPost, {
    name: 'invalid requests',
    sends: 'Generated requests with exactly one fault.',
    expects: 'The error for that fault.',
    also: [MISSING, WRONG_VALUE, ...ERROR_RULES],
    members: {
      fault: {
        type: 'object',
        required: ['path', 'how'],
        properties: { path: strings, how: { enum: ['missing', 'mistyped', 'element'] } },
      },
    },
    generate: (fc, inputs, resource) =>
      fc.record({ input: inputs(fc), fault: fc.oneof(...membersOf(resource).flatMap((each) => faultsIn(fc, each))) }),
    async run(resource, { input, fault }, context) {
      if (await isServed(resource, input, context))
        await expectError(resource, input, mistakeOf(fault, resource), context);
    },
    words: ({ input, fault: { path, how, value } }) =>
      `send ${show(input, 1500)} with ${how === 'missing' ? 'no' : `${show(value)} ${how === 'element' ? 'in' : 'as'}`} "${path.join('/')}"`,
  }),

  generated<Resource, { input: JsonObject; path: string[]; value: unknown }>(
    'rfc7285/8.3.7/unknown-members',
    eachPost,
    {
      name: 'unknown members',
      sends: 'Generated requests, with and without an unknown member of any value at any depth.',
      expects: 'The same answer.',
      also: [],
      members: { path: strings, value: {} },
      generate: (fc, inputs, resource) =>
        fc.record({
          input: inputs(fc),
          path: fc
            .tuple(fc.constantFrom(...objectsIn(resource)), fc.stringMatching(/^x-[a-zA-Z0-9_:-]{1,8}$/))
            .map(([path, name]) => [...path, name]),
          value: fc.letrec((tie) => ({
            value: fc.oneof(
              { maxDepth: 3 },
              fc.constant(null),
              fc.boolean(),
              fc.integer(),
              fc.string(),
              fc.array(tie('value'), { maxLength: 2 }),
              fc.dictionary(fc.constantFrom('a', 'pids', 'cost-type'), tie('value'), { maxKeys: 2 }),
            ),
          })).value,
        }),
      async run(resource, { input, path, value }, context) {
        const varied = withMember(input, path, value);
        const ask = (body: JsonObject): ReturnType<Context['answers']['ask']> => context.answers.ask(resource, body);
        const [twin, answer] = await Promise.all(
          [input, varied].map((body) =>
            ask(body).catch((error) => (error instanceof Refused ? undefined : Promise.reject(error))),
          ),
        );
        if (!twin) return;
        if (answer && !differenceOf(twin, answer)) return heldInCase(context, context.expect.id);
        await expectAlike(
          resource,
          { plain: input, varied, what: `with the unknown member "${path.join('/')}"` },
          context,
        );
      },
      words: ({ input, path, value }) => `send ${show(withMember(input, path, value), 1500)}`,
    },
  ),
];
