import type { Arbitrary } from 'fast-check';
import type { FastCheck, JsonObject } from '../../../harness/index.ts';
import { campaign, check, fuzzing, show, shrinkingBy } from '../../../harness/index.ts';
import { CAPABILITIES } from '../messages/advertisement.ts';
import {
  type Capability,
  capabilityJson,
  capabilityOf,
  LOGGING,
  LOGGING_FIELDS,
  REGISTERED,
} from '../messages/capabilities.ts';
import { ALL_MATCHES, FILTER_RULES } from '../messages/filtering.ts';
import { askableIn } from '../messages/requests.ts';
import { eachFilter } from '../resources/filtered-advertisement.ts';
import { judgeFilter } from './filters.ts';
import { sourceOf } from './whole.ts';

const name = 'capability filters';
const schema = { type: 'object', required: ['input'], properties: { input: { type: 'object' } } };
const MOST_ENTRIES = 4;
const MOST_VALUES = 4;

/** An entry of a request. Only logging has `fields`. */
interface Entry {
  type: string;
  values: string[];
  fields: string[];
}

/** Entries with some of the values of a capability, in any order. */
function partsOf(fc: FastCheck, { type, values }: Capability): Arbitrary<Entry> {
  const isLogging = type === LOGGING;
  const maxLength = isLogging ? 1 : Math.min(values.length, MOST_VALUES);
  return fc.record({
    type: fc.constant(type),
    values: fc.shuffledSubarray(values, { minLength: 1, maxLength }),
    fields: fc.subarray(isLogging ? LOGGING_FIELDS : []),
  });
}

/** The list with one entry, one value or one field less. */
function* simpler(entries: Entry[]): Generator<Entry[]> {
  for (const at of entries.length > 1 ? entries.keys() : []) yield entries.toSpliced(at, 1);
  for (const [at, entry] of entries.entries()) {
    const { values, fields } = entry;
    for (const index of values.length > 1 ? values.keys() : [])
      yield entries.with(at, { ...entry, values: values.toSpliced(index, 1) });
    for (const index of fields.keys()) yield entries.with(at, { ...entry, fields: fields.toSpliced(index, 1) });
  }
}

function entryJson({ type, values, fields }: Entry): JsonObject {
  return capabilityJson(capabilityOf(type, values), fields.length > 0 ? { fields } : {});
}

/** Lists of entries, each drawn from one advertised capability, or from all the values that its type can have. */
function filters(fc: FastCheck, offered: Capability[]): Arbitrary<JsonObject> {
  const all = [...offered, ...REGISTERED];
  const pooled = [...new Set(all.map(({ type }) => type))].map((type) =>
    capabilityOf(
      type,
      all.flatMap((each) => (each.type === type ? each.values : [])),
    ),
  );
  const entry = fc.oneof(...[...offered, ...pooled].map((capability) => partsOf(fc, capability)));
  const lists = shrinkingBy(fc, fc.array(entry, { minLength: 1, maxLength: MOST_ENTRIES }), simpler);
  return lists.map((entries) => ({ [CAPABILITIES]: entries.map(entryJson) }));
}

export const generatedChecks = [
  check(
    ALL_MATCHES,
    eachFilter,
    {
      sends: 'Generated lists of capabilities, with advertised and registered values in any combination.',
      expects: 'The answer computed from the whole advertisement.',
      also: FILTER_RULES,
      phase: 'generate',
      enabled: fuzzing,
      property: { name, schema },
    },
    async (filter, context) => {
      const { options, observations } = context;
      const { resource, input } = await sourceOf(filter, context);
      const offered = askableIn(await context.data.sample(resource, input));
      await campaign<{ input: JsonObject }>(
        {
          name,
          generate: (fc) => filters(fc, offered).map((generated) => ({ input: generated })),
          run: (generated, inner) => judgeFilter(filter, generated.input, inner),
          describe: (generated) => ({ words: `send ${show(generated.input, 1500)}`, steps: 1 }),
          share: options.driver || options.trigger ? 0.25 : 1,
        },
        context,
        options.replay ? [] : observations.failed(),
      );
    },
  ),
];
