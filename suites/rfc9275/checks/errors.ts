import type { JsonObject } from '../../../harness/index.ts';
import { check, isSuccess, mediaTypesOf, show } from '../../../harness/index.ts';
import {
  BASE_ERRORS,
  costTypeFailure,
  costTypeJson,
  type ErrorDialect,
  eachAlone,
  expectCode,
  expectRefused,
  provoke,
} from '../../rfc7285/index.ts';
import { isTestable, maxTypesOf, takesTests } from '../../rfc8189/index.ts';
import { MULTIPART } from '../../rfc8895/index.ts';
import {
  announcedProperties,
  BANDWIDTH,
  otherCostTypes,
  PERSISTENT_ID,
  PROPERTY_NAMES,
} from '../messages/capabilities.ts';
import { PATH_VECTOR } from '../messages/vectors.ts';
import type { VectorResource } from '../resources/multipart.ts';
import { hasVectorCalendar, withTypes } from '../resources/requests.ts';
import { eachVectorResource, vectorRequest } from './subjects.ts';

const INVALID = 'rfc9275/7.2.6/invalid-requests';

/** This RFC itself demands an error for each invalid request. */
export const VECTOR_ERRORS: ErrorDialect = { ...BASE_ERRORS, status: INVALID };

/** Gives the faulty request, if the resource leaves room for that fault. */
type Fault = (resource: VectorResource, valid: JsonObject) => JsonObject | false;

const VECTOR = costTypeJson(PATH_VECTOR);

/** The checks of RFC 7285 on missing and mistyped members reach these resources too. */
const FAULTS: Record<string, Fault> = {
  'no cost type at all': (_, { 'cost-type': __, ...rest }) => rest,
  'a constraint on the path vector': (resource, valid) =>
    !isTestable(resource, PATH_VECTOR) && !costTypeFailure(resource) && { ...valid, constraints: ['le 5'] },
  'empty "srcs" and "dsts"': (_, valid) => 'endpoints' in valid && { ...valid, endpoints: { srcs: [], dsts: [] } },
  'both "cost-type" and "multi-cost-types"': (resource, valid) =>
    maxTypesOf(resource) > 0 && { ...valid, 'multi-cost-types': [VECTOR] },
  'more types than "max-cost-types"': (resource, valid) => {
    const types = [PATH_VECTOR, ...otherCostTypes(resource)];
    const most = maxTypesOf(resource);
    return most > 0 && types.length > most && withTypes(valid, types.slice(0, most + 1));
  },
  'the path vector in "testable-cost-types"': (resource, valid) =>
    takesTests(resource) &&
    !isTestable(resource, PATH_VECTOR) && {
      ...withTypes(valid, [PATH_VECTOR]),
      'testable-cost-types': [VECTOR],
      constraints: ['[0] le 5'],
    },
  'two flags in "calendared" for one type': (resource, valid) =>
    hasVectorCalendar(resource) && { ...valid, calendared: [true, true] },
};

/** An invented one, another spelling of an announced one, and those of the RFC that the resource leaves out. */
function unannouncedFor(resource: VectorResource, word: string): string[] {
  const announced = announcedProperties(resource);
  const respelt = announced.slice(0, 2).map((name) => name.replaceAll('-', '_'));
  // An entry that lacks its capabilities, or has something before one of these, has its finding and may have meant them.
  const absent = [BANDWIDTH, PERSISTENT_ID].filter(
    (name) => !costTypeFailure(resource) && !announced.some((each) => each.endsWith(name)),
  );
  return [`priv:${word}`, ...respelt, ...absent].filter((name) => !announced.includes(name));
}

export const errorChecks = [
  check(
    INVALID,
    eachVectorResource,
    {
      sends: `After a valid request, one with each of these that the resource leaves room for: ${Object.keys(FAULTS).join('; ')}.`,
      expects: 'A 4xx with an ALTO error.',
    },
    async (resource, context) => {
      const valid = await vectorRequest(resource, context);
      for (const [what, fault] of Object.entries(FAULTS)) {
        const input = fault(resource, valid);
        if (input) await eachAlone(context, () => expectRefused(context, resource, input, `a request with ${what}`));
      }
    },
  ),

  check(
    INVALID,
    eachVectorResource,
    { sends: 'After a valid request, one that is not JSON.', expects: 'An error that is not multipart.' },
    async (resource, context) => {
      await context.valid(resource);
      const reply = await context.answers.send(resource, '{', 'JSON that is cut short');
      if (isSuccess(reply) || !mediaTypesOf(reply).includes(MULTIPART)) return;
      const flaw = { message: 'an error came as a multipart message', expected: 'a plain ALTO error' };
      context.expect.of(reply).fail(flaw, 'multipart');
    },
  ),

  check(
    'rfc9275/7.2.3/refuses-unannounced',
    eachVectorResource,
    {
      sends:
        'After a valid request, ones for an invented property, a misspelt one, and one of the RFC that is not announced.',
      expects: 'E_INVALID_FIELD_VALUE.',
    },
    async (resource, context) => {
      const valid = await vectorRequest(resource, context);
      for (const name of unannouncedFor(resource, context.random.word())) {
        const what = `a request for the property ${show(name)}, which is not announced,`;
        const body = JSON.stringify({ ...valid, [PROPERTY_NAMES]: [name] });
        await eachAlone(context, async () => {
          expectCode(await provoke(context, resource, body, what), ['E_INVALID_FIELD_VALUE'], what, context.expect);
        });
      }
    },
  ),
];
