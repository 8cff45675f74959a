import fc from 'fast-check';
import { expect, test } from 'vitest';
import { BUILT_IN } from '../../reference/data/built-in.ts';
import { parseState } from '../../reference/data/state.ts';
import { editSeries, simplerSeries } from '../../suites/rfc7285/changes/edit-series.ts';
import { statesAlong } from '../../suites/rfc7285/changes/edits.ts';
import { scriptFor } from '../../suites/rfc8895/checks/changes/script.ts';

const STARTS = {
  ...BUILT_IN.maps,
  'one PID': { 'network-map': { all: { ipv6: ['::/0'] } }, costs: { routingcost: {} } },
  'partial reach': {
    'network-map': { site: { ipv4: ['10.0.0.0/8'] }, lab: { ipv4: ['10.1.0.0/16'] } },
    costs: { routingcost: { site: { lab: 1 } } },
  },
};

/** The reference server's own validation shares no code with the generator. It also respells prefixes and drops repeats. */
function expectLawful(state) {
  const text = JSON.stringify({ maps: { map: state } });
  expect(JSON.stringify(parseState(JSON.parse(text)))).toBe(text);
}

test.for(Object.entries(STARTS))('from %s, every generated, shrunk and scripted state is lawful', ([, start]) => {
  fc.assert(
    fc.property(editSeries(fc, start, ['routingcost']), (edits) => {
      for (const series of [edits, ...[...simplerSeries(edits)].slice(0, 4)])
        statesAlong([start], series).forEach(expectLawful);
    }),
    { seed: 1, numRuns: 40 },
  );
  const script = scriptFor(start, 'word');
  const states = statesAlong([script.start], script.edits);
  states.forEach(expectLawful);
  expect(script.edits.filter((_, at) => states[at] === states[at + 1])).toEqual([{ kind: 'change nothing' }]);
});

test('a default run draws every kind of change, and the names that trouble JavaScript', () => {
  const edits = fc
    .sample(editSeries(fc, BUILT_IN.maps.regions, ['routingcost']), { seed: 1, numRuns: 80, unbiased: true })
    .flat();
  expect(new Set(edits.map(({ kind }) => kind)).size).toBe(13);
  expect(edits.map((edit) => edit.to ?? edit.pid)).toEqual(
    expect.arrayContaining(['__proto__', 'constructor', expect.stringMatching(/^.{64}$/)]),
  );
  expect(edits.some(({ hurried }) => hurried)).toBe(true);
});
