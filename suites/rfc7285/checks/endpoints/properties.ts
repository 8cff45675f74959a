import type { Answer, Expect } from '../../../../harness/index.ts';
import {
  check,
  eachOf,
  formatEndpoint,
  intact,
  parseEndpoint,
  pointer,
  show,
  stringsIn,
} from '../../../../harness/index.ts';
import type { PropertyContent } from '../../messages/endpoints.ts';
import { propertiesOf } from '../../resources/capabilities.ts';
import { endpointProperty } from '../../resources/endpoint-property.ts';
import { eachAlone } from '../shared/parts.ts';
import { expectRepeatsIgnored } from '../shared/twins.ts';

export const EVERY_ENDPOINT = 'rfc7285/11.4.1.6/every-endpoint';
const MOST_PROPERTIES = 12;

/** Answers are read into canonical spelling, and a user's sample endpoints can have any. */
export function canonical(endpoints: unknown): string[] {
  return stringsIn(endpoints).map((text) => {
    const address = parseEndpoint(text);
    return address ? formatEndpoint(address) : text;
  });
}

export function expectEveryEndpoint(endpoints: string[], answer: Answer<PropertyContent>, expect: Expect): void {
  const lost = endpoints.filter((endpoint) => !answer.properties.has(endpoint));
  if (lost.length > 0 && answer.loss) {
    expect.rule(EVERY_ENDPOINT).untested(answer.loss.message);
    return;
  }
  expect.of(answer, EVERY_ENDPOINT).none(lost, (endpoint) => ({
    message: `the answer has no member for ${endpoint}`,
    expected: 'an object of properties, empty if the endpoint has none',
    actual: 'nothing',
    path: pointer(['endpoint-properties', endpoint]),
  }));
}

export const propertyChecks = [
  check(
    EVERY_ENDPOINT,
    eachOf(endpointProperty),
    { sends: 'A request for several endpoints.', expects: 'A member for each of them.' },
    async (resource, { expect, data, valid }) => {
      const input = await valid(resource);
      const answer = intact(await data.sample(resource, input));
      expectEveryEndpoint(canonical(input.endpoints), answer, expect);
    },
  ),

  check(
    'rfc7285/11.4.1.6/only-asked',
    eachOf(endpointProperty),
    {
      sends: 'A request for each announced property alone.',
      expects: 'No other endpoint, and no other announced property.',
      also: ['rfc7285/11.4.1.6/omits-undefined', 'rfc7285/11.4.1.6/string-values'],
    },
    async (resource, context) => {
      const { expect, data, random, valid } = context;
      if (propertiesOf(resource).length > MOST_PROPERTIES)
        expect.note(`We tried ${MOST_PROPERTIES} of its properties.`);
      await valid(resource);
      const judge = async (property: string): Promise<void> => {
        const input = await valid(resource, { properties: [property] });
        const answer = intact(await data.sample(resource, input));
        const asked = canonical(input.endpoints);
        if (resource.kind.isEmpty(answer)) return expect.notExercised('The answers held no property.');
        const strays = [...answer.properties].flatMap(([endpoint, values]) => {
          if (!asked.includes(endpoint)) return [[endpoint]];
          // A name that the resource does not announce is an unknown member, and those are lawful.
          const others = [...values.keys()].filter(
            (name) => name !== property && propertiesOf(resource).includes(name),
          );
          return others.map((name) => [endpoint, name]);
        });
        expect.of(answer).none(strays, (path) => ({
          message: `the answer has ${show(path.at(-1))}, which was not asked for`,
          path: pointer(['endpoint-properties', ...path]),
        }));
        const defined = new Set([...answer.properties.values()].map((values) => values.has(property)));
        if (defined.size > 1 && !property.endsWith('.pid'))
          expect.of(answer, 'rfc7285/11.4.1.6/omits-undefined').pass();
      };
      for (const property of random.some(propertiesOf(resource), MOST_PROPERTIES))
        await eachAlone(context, () => judge(property));
    },
  ),

  check(
    'rfc7285/11.4.1.3/repeated-properties',
    eachOf(endpointProperty),
    { sends: 'A request with each property twice.', expects: 'The same answer as with each once.' },
    async (resource, context) => expectRepeatsIgnored(resource, await context.valid(resource), ['properties'], context),
  ),

  check(
    'rfc7285/11.4.1.3/repeated-endpoints',
    eachOf(endpointProperty),
    { sends: 'A request with each endpoint twice.', expects: 'The same answer as with each once.' },
    async (resource, context) => expectRepeatsIgnored(resource, await context.valid(resource), ['endpoints'], context),
  ),
];
