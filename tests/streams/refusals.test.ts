import { beforeEach, describe, expect, test } from 'vitest';
import { judgeReference, problems, requirement } from '../suite/judging.ts';
import { onFirstStream } from '../support/checks.ts';
import { skipWaits } from '../support/skipped-waits.ts';
import { fullMapsAnd, ONE_MAP } from '../support/small-reference.ts';
import { isControl, isOpening, judgeThrough, parsed, refusing, substreamsIn } from './fronts.ts';

beforeEach(skipWaits);

const opening = (applies) => (exchange) => isOpening(exchange) && applies(exchange.body);
const control = (applies) => (exchange) => isControl(exchange) && applies(exchange.body);
const some = (applies) => (body) => substreamsIn(body).some((each) => applies(each ?? {}));
const holds = (text) => (body) => body.includes(text);
const notJson = (body) => Object.keys(parsed(body)).length === 0;

/** Each class of request, with the rules that need it. A star marks those that need a change of data. */
const CLASSES = [
  ['any opening request', opening(() => true), ['6.2/opens', '6.6/missing-add', '7.5/add', '6.7.2/copy-current*']],
  [
    'an opening request with an input',
    opening(some(({ input }) => input)),
    ['6.4/full-replacement', '6.6/bad-input', '9.3/cost-enters*'],
  ],
  ['an opening request with a tag', opening(some(({ tag }) => tag)), ['6.5/stale-tag', '6.5/current-tag*']],
  ['an opening request that declines patches', opening(holds('"incremental-changes":false')), ['6.5/no-incremental*']],
  [
    'an opening request for several substreams',
    opening((body) => substreamsIn(body).length > 1),
    ['6.7.1/dependency-order', '6.6/one-bad-resource', '7.5/remove'],
  ],
  ['an opening request with "remove"', opening(holds('"remove"')), ['6.5/ignores-remove']],
  [
    'an opening request that adds nothing',
    opening(notJson),
    ['6.6/missing-add', '6.6/malformed', '6.6/status', '6.6/no-stream'],
  ],
  [
    'an opening request for an unknown resource',
    opening(holds('unknown-')),
    ['6.6/bad-resource', '6.6/bad-resource-details', '6.6/closes-connection'],
  ],
  [
    'any control request',
    control(() => true),
    ['7.1/uri-suffices', '7.5/remove', '7.6/status', '6.7.1/silent-after-stopped*'],
  ],
  [
    'a control request that adds',
    control(holds('"add"')),
    ['7.5/add', '7.6/bad-add', '7.6/reused-id', '7.6/add-before-remove', '7.5/all-or-nothing'],
  ],
  [
    'a control request that removes',
    control(holds('"remove":["')),
    ['7.5/remove', '7.6/remove-twice', '7.6/unknown-remove', '7.6/closes-when-empty', '7.6/closed-404'],
  ],
  [
    'a control request with an empty "remove"',
    control(holds('"remove":[]')),
    ['7.5/empty-remove', '7.6/add-with-empty-remove'],
  ],
  ['a control request that is not JSON', control(notJson), ['7.6/status']],
  ['a request of more than 300 bytes', opening(({ length }) => length > 300), ['6.7.2/copy-current*']],
];

describe('nothing passes unseen', () => {
  const cases = CLASSES.map(([name, applies, rules], at) => ({ name, applies, rules, status: at % 2 ? 413 : 403 }));
  test.for(cases)('when $name gets $status', async ({ name, applies, rules, status }) => {
    const only = rules.map((rule) => `rfc8895/${rule.replace('*', '')}`);
    const result = await judgeThrough(refusing(applies, status), {
      server: /input|bytes/.test(name) ? fullMapsAnd('cost-filter') : fullMapsAnd(),
      only,
      driven: rules.join().includes('*'),
    });
    expect(problems(result)).toEqual([]);
    for (const id of only) {
      const { reason, gaps } = requirement(result, id);
      expect(JSON.stringify([reason, gaps]), id).toMatch(status === 413 ? /\(413\).*client_max_body_size/ : /\(403\)/);
    }
  });
});

test.for(['four-substreams-400', 'four-substreams-503'])('with %s, a fault is still found', async (variant) => {
  const server = { ...fullMapsAnd('cost-filter'), variants: [variant], faults: ['patches-when-declined'] };
  const result = await judgeReference(server, {
    checks: onFirstStream(),
    driven: true,
    fuzzRuns: 3,
    only: ['rfc8895/6.5', 'rfc8895/7.5'],
  });
  expect(problems(result)).toEqual([expect.stringContaining('6.5/no-incremental')]);
  expect(result.warnings.join()).toContain('at most 4 substreams');
  expect(result.incomplete).toEqual([]);
});

test('the largest cost that there is never makes us send an invalid input or state', async () => {
  const state = structuredClone(ONE_MAP);
  for (const row of Object.values(state.maps.regions.costs.routingcost))
    for (const dst in row) row[dst] = Number.MAX_VALUE;
  const constraints = new Set();
  const front = ({ body, pass }) => {
    for (const each of substreamsIn(body)) for (const text of each.input?.constraints ?? []) constraints.add(text);
    pass();
  };
  const only = ['rfc8895/9.3'];
  const result = await judgeThrough(front, { server: { state }, driven: true, watch: 0.1, fuzzRuns: 3, only });
  expect([problems(result), result.exercised.dropped]).toEqual([[], 0]);
  expect(constraints.size).toBeGreaterThan(0);
  expect([...constraints].filter((text) => !/^\w\w [\d.]{1,12}$/.test(text))).toEqual([]);
});
