import type { Arbitrary } from 'fast-check';
import type {
  Check,
  Context,
  FastCheck,
  JsonObject,
  Member,
  RequestGenerator,
  RequirementId,
  Resource,
  Scope,
} from '../../../../harness/index.ts';
import { campaign, check, eachOf, fuzzing, heldInCase, show, withMember } from '../../../../harness/index.ts';
import { requirements } from '../../requirements/all.ts';
import { costMapsOn } from '../../resources/cost-map.ts';
import { endpointCost } from '../../resources/endpoint-cost.ts';
import { endpointProperty } from '../../resources/endpoint-property.ts';
import { filteredCostMap } from '../../resources/filtered-cost-map.ts';
import { filteredNetworkMap } from '../../resources/filtered-network-map.ts';
import { matching, membersOf, objectsIn } from '../../resources/members.ts';
import { mapsUsedBy } from '../../resources/network-map.ts';
import { LOOKUP_RULES } from '../endpoints/pid.ts';
import { ERROR_RULES, expectError } from '../errors/codes.ts';
import { badElement, MISSING, type Mistake, missing, mistyped, WRONG_TYPE, WRONG_VALUE } from '../errors/mistakes.ts';
import { eachPost } from '../shared/subjects.ts';
import { expectAlike, ignoringRefusal } from '../shared/twins.ts';
import { expectCosts, expectFilteredMap, expectProperties } from './oracles.ts';

interface Generated<R, T> {
  name: string;
  sends: string;
  expects: string;
  also: RequirementId[];
  /** The members of a case besides "input". */
  members?: Record<string, object>;
  generate: (fc: FastCheck, inputs: RequestGenerator, resource: R) => Arbitrary<T>;
  run: (resource: R, generated: T, context: Context) => Promise<void>;
  words: (generated: T) => string;
}

/** Failures of an entry, a label or a tag, after which the data and the errors are still read as they are. */
const HARMLESS =
  /\/(8\.2|8\.4|10\.[1-3]|10\.[6-8][\d.]*)\/|\/(media-type|entry|uri|accepts|uses|no-uses|uses-exist|capabilities|vtag|dependent-vtags?|complete)$/;
const MUSTS = requirements.filter(({ id, level }) => level === 'MUST' && !HARMLESS.test(id)).map(({ id }) => id);

async function inputsFor(resource: Resource, context: Context): Promise<RequestGenerator> {
  const sample = await context.valid(resource);
  await context.data.sample(resource, sample);
  return resource.kind.generator(resource, context, sample);
}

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
      const { options, observations, expect } = context;
      // On a resource that fails a fixed check, generated requests would find that fault again under other names.
      const related = [resource, ...mapsUsedBy(resource).flatMap((map) => [map, ...costMapsOn(map)])].map(
        ({ id }) => id,
      );
      const failure = options.replay ? undefined : observations.failureAmong(MUSTS, related);
      if (failure) return expect.notExercised(failure.message);
      const inputs = options.replay ? undefined : await inputsFor(resource, context);
      await campaign<T>(
        {
          name,
          generate: (fc) => spec.generate(fc, inputs as RequestGenerator, resource),
          run: (value, inner) => spec.run(resource, value, inner),
          describe: (value) => ({ words: spec.words(value), steps: 1 }),
          share: options.driver || options.trigger ? 0.25 : 1,
        },
        context,
        options.replay ? [] : observations.failed(),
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

interface Fault {
  path: string[];
  how: 'missing' | 'mistyped' | 'element';
  value?: unknown;
}

function faultsIn(fc: FastCheck, { path, type, required }: Member): Arbitrary<Fault>[] {
  const number = fc.integer({ min: 1000, max: 9999 });
  const text = matching(fc, /^[a-z]{1,6}$/);
  const object = fc.record({ name: text });
  const array = fc.array(number, { minLength: 1, maxLength: 2 });
  const wrong =
    type === 'object' ? [number, text, array] : type === 'string' ? [number, object, array] : [number, text, object];
  const elements = typeof type === 'string' ? [] : [number, ...(type.generateMalformed?.(fc) ?? [])];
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
    eachOf(filteredNetworkMap),
    'network map filters',
    'The answer computed from the full map.',
    ['rfc7285/11.3.1.6/only-asked-pids', 'rfc7285/11.3.1.6/only-asked-types'],
    expectFilteredMap,
  ),
  valid(
    'rfc7285/11.3.2.6/matches-full-map',
    eachOf(filteredCostMap),
    'cost map filters',
    'The answer computed from the full map and the constraints.',
    ['rfc7285/11.3.2.6/only-asked-pairs', 'rfc7285/11.3.2.6/constraints', 'rfc7285/11.2.3.6/all-costs'],
    expectCosts,
  ),
  valid(
    'rfc7285/11.2.2/longest-prefix',
    eachOf(endpointProperty),
    'property requests',
    'Each endpoint, with the pid computed from the full maps.',
    LOOKUP_RULES,
    expectProperties,
  ),
  valid(
    'rfc7285/11.5.1.6/only-asked-pairs',
    eachOf(endpointCost),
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
            .tuple(fc.constantFrom(...objectsIn(resource)), matching(fc, /^x-[a-zA-Z0-9_:-]{1,8}$/))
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
        const [twin, answer] = await Promise.all(
          [input, varied].map((body) => context.answers.ask(resource, body).catch(ignoringRefusal)),
        );
        if (!twin) return;
        if (answer && !resource.kind.differs(twin, answer)) return heldInCase(context, context.expect.id);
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
