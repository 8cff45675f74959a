// A kind that no RFC has, declared once, gets all that the harness and the other suites do for a kind.
import { expect, test } from 'vitest';
import { member, misshapen, must, Observations, Recorder, readMessage, run } from '../../harness/index.ts';
import { optionsFor } from '../../library/options.ts';
import { suites } from '../../suites/index.ts';
import {
  addedMembers,
  anyNames,
  filteredCostMap,
  kind,
  optional,
  otherPidLookups,
  required,
} from '../../suites/rfc7285/index.ts';
import { bodyOf, listening, requirement, withStatus } from './judging.ts';

const DEGREES = 'rfc9999/2/degrees';

const TAGS = 'rfc9999/2/tags';

const weather = kind({
  name: 'weather',
  mediaType: 'application/alto-weather+json',
  accepts: 'application/alto-weatherparams+json',
  dataMember: 'weather',
  rules: [DEGREES],
  dependencyRule: TAGS,
  read(message, { recorder }) {
    const data = member(message, 'weather') ?? {};
    for (const [city, degrees] of Object.entries(data)) {
      recorder.that(DEGREES, typeof degrees === 'number', misshapen(['weather', city], degrees, 'a number'));
    }
    return { data };
  },
  requests: () => [{ cities: ['oslo', 'rome'] }, { cities: ['oslo'] }],
  members: [required('cities', anyNames), optional('unit', 'string')],
});

const rfc9999 = {
  requirements: [must(DEGREES, 'A temperature is a number'), must(TAGS, 'An answer names the tag of its network map')],
  titles: {},
  kinds: [weather],
  checks: [],
};

function errorIn(input) {
  if (input?.constructor !== Object) return 'E_SYNTAX';
  if (input.cities === undefined) return 'E_MISSING_FIELD';
  if (!Array.isArray(input.cities) || typeof (input.unit ?? '') !== 'string') return 'E_INVALID_FIELD_TYPE';
  return input.cities.every((city) => typeof city === 'string') ? undefined : 'E_INVALID_FIELD_VALUE';
}

function parse(text) {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

const VTAG = { 'resource-id': 'land', tag: 'v1' };

const IRD = {
  meta: {},
  resources: {
    sky: { uri: '/sky', 'media-type': weather.mediaType, accepts: weather.accepts, uses: ['land'] },
    land: { uri: '/land', 'media-type': 'application/alto-networkmap+json' },
    updates: {
      uri: '/updates',
      'media-type': 'text/event-stream',
      accepts: 'application/alto-updatestreamparams+json',
      uses: ['sky'],
      capabilities: {
        'incremental-change-media-types': { sky: 'application/merge-patch+json' },
        'support-stream-control': false,
      },
    },
  },
};

/** A weather service, whose trigger makes Oslo warmer. Each of `faults` replaces a step of it. */
function weatherServer({
  spell = (degrees) => degrees,
  code = errorIn,
  patched = (degrees) => degrees,
  tag = VTAG.tag,
} = {}) {
  const degrees = { oslo: 3, rome: 18 };
  const substreams = [];
  const answerTo = ({ cities }) => ({
    meta: { 'dependent-vtags': [{ ...VTAG, tag }] },
    weather: Object.fromEntries(cities.map((city) => [city, spell(degrees[city])])),
  });
  const event = (response, name, data) => response.write(`event: ${name}\ndata: ${JSON.stringify(data)}\n\n`);
  return async (request, response) => {
    const input = parse(await bodyOf(request));
    const send = (status, type, json) => response.writeHead(status, { 'content-type': type }).end(JSON.stringify(json));
    if (request.url === '/sky') {
      if (code(input)) send(400, 'application/alto-error+json', { meta: { code: code(input) } });
      else send(200, weather.mediaType, answerTo(input));
    } else if (request.url === '/land') {
      send(200, 'application/alto-networkmap+json', {
        meta: { vtag: VTAG },
        'network-map': { all: { ipv4: ['0.0.0.0/0'] } },
      });
    } else if (request.url === '/updates') {
      response.writeHead(200, { 'content-type': 'text/event-stream' });
      event(response, 'application/alto-updatestreamcontrol+json', { 'control-uri': null });
      for (const [id, entry] of Object.entries(input.add)) {
        substreams.push({ id, entry, response });
        event(response, `${weather.mediaType},${id}`, answerTo(entry.input));
      }
    } else if (request.url === '/trigger') {
      degrees.oslo++;
      for (const { id, entry, response } of substreams) {
        if (entry['incremental-changes'] === false)
          event(response, `${weather.mediaType},${id}`, answerTo(entry.input));
        else event(response, `application/merge-patch+json,${id}`, { weather: { oslo: spell(patched(degrees.oslo)) } });
      }
      response.end();
    } else send(200, 'application/alto-directory+json', IRD);
  };
}

const CODES = ['syntax', 'missing-field', 'invalid-type', 'invalid-value'].map((name) => `rfc7285/8.5.2/${name}`);
const CURRENT = 'rfc8895/6.7.2/copy-current';
const RULES = ['rfc7285/8.3.7/unknown-members', ...CODES, 'rfc8895/6.4/full-replacement', CURRENT, DEGREES, TAGS];

function judgeWeather(faults, only = RULES) {
  return listening(weatherServer(faults), (origin) => {
    const options = optionsFor(`${origin}/directory`, {
      seed: 1,
      fuzzRuns: 2,
      timeout: 1,
      trigger: `${origin}/trigger`,
    });
    return run([...suites, rfc9999], { ...options, only, direct: true });
  });
}

test.concurrent('a sound resource of the kind passes its own rule, those about errors and those about streams', async ({
  expect,
}) => {
  const result = await judgeWeather();
  expect(withStatus(result, 'pass')).toEqual(RULES);
  expect(result.resources[0]).toMatchObject({ id: 'sky', kind: 'weather' });
});

test.concurrent.for([
  [DEGREES, { spell: String }, /\/weather\/oslo is a string/],
  [TAGS, { tag: 'v0' }, /keeps naming the tag "v0"/],
  [CODES[1], { code: (input) => errorIn(input)?.replace('E_MISSING_FIELD', 'E_SYNTAX') }, /no "cities" got E_SYNTAX/],
  [CURRENT, { patched: (degrees) => -degrees }, /\/weather\/oslo differs/],
])('a fault of the kind fails %s', async ([id, faults, words], { expect }) => {
  const result = await judgeWeather(faults);
  expect(withStatus(result, 'fail', 'error')).toEqual([id]);
  expect(requirement(result, id).findings[0].message).toMatch(words);
});

test('a message of a kind is read with no server', () => {
  const observations = new Observations();
  const reading = { recorder: new Recorder(observations, 'a file') };
  expect(readMessage(weather, Buffer.from('{"weather":{"oslo":"cold"}}'), reading).data).toEqual({ oslo: 'cold' });
  const { costs } = readMessage(filteredCostMap, Buffer.from('{"meta":[],"cost-map":{"a":{"b":2}}}'), reading);
  expect([costs.get('a', 'b'), observations.failed().sort()]).toEqual([2, ['rfc7285/8.4/meta', DEGREES, TAGS]]);
});

test('a later RFC adds a member to the requests of a kind, and a way to look up the pid', async () => {
  const amendments = [
    addedMembers.with({ kind: weather, members: [optional('day', 'string')] }),
    otherPidLookups.with(({ id }) => id === 'north'),
  ];
  const maps = Object.fromEntries(
    ['north', 'south'].map((id) => [id, { uri: `/${id}`, 'media-type': 'application/alto-networkmap+json' }]),
  );
  const serve = weatherServer();
  const handler = (request, response) =>
    request.url === '/directory'
      ? response.end(JSON.stringify({ resources: { ...IRD.resources, ...maps } }))
      : serve(request, response);
  const only = [CODES[2], 'rfc7285/11.4.1.4/pid-for-every-map'];
  const result = await listening(handler, (origin) =>
    run([...suites, { ...rfc9999, amendments }], {
      ...optionsFor(`${origin}/directory`, { fuzzRuns: 0, only }),
      direct: true,
    }),
  );
  expect(requirement(result, only[0]).findings[0].message).toContain('as "day" was served');
  expect(requirement(result, only[1])).toMatchObject({
    passedOn: ['north'],
    findings: [{ resource: 'land' }, { resource: 'south' }],
  });
});
