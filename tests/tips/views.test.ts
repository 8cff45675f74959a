import { beforeEach, expect, test } from 'vitest';
import { Core } from '../../reference/core/core.ts';
import { withdrawing } from '../../reference/edits/index.ts';
import { listenerFor } from '../../reference/http/listener.ts';
import { rfcs } from '../../reference/rfcs.ts';
import { createHandler, startServer } from '../../reference/server.ts';
import { renderHtml } from '../../reports/html/report.ts';
import { allChecks } from '../../suites/index.ts';
import { judgeReference, listening, problems, requirement, withStatus } from '../suite/judging.ts';
import { judgeWith, onFirstStream } from '../support/checks.ts';
import { skipWaits } from '../support/skipped-waits.ts';
import { fullMapsAnd, ONE_MAP } from '../support/small-reference.ts';
import { THOROUGH } from '../support/thorough.ts';

beforeEach(skipWaits);

const TIPS_CHECKS = allChecks.filter(({ rule }) => rule.startsWith('rfc9569'));
const ON_FIRST = onFirstStream(TIPS_CHECKS);
const CURRENT = 'rfc9569/3.1/copy-current';
const PATHS = 'rfc9569/3.1/path-independent';

/** Judges a reference server, and gives each request with the body of its answer, and the responses left open. */
async function observed(server, checks, { driven = false, ...settings } = {}) {
  const handler = createHandler(server);
  const exchanges = [];
  const open = new Set();
  const spy = (request, response) => {
    const exchange = { url: request.url };
    const end = response.end.bind(response);
    exchanges.push(exchange);
    open.add(response.on('close', () => open.delete(response)));
    response.end = (body) => {
      exchange.body = String(body);
      return end(body);
    };
    handler(request, response);
  };
  return listening(spy, async (origin) => {
    const all = { seed: 1, fuzzRuns: 0, ...(driven && { driver: `${origin}/driver` }), ...settings };
    const result = await judgeWith(checks, `${origin}/directory`, all);
    await new Promise((resolve) => setTimeout(resolve, 200));
    return { result, exchanges, waiting: open.size };
  });
}

const viewsIn = (exchanges) =>
  new Set(exchanges.flatMap(({ body }) => /"tips-view-uri":"([^"]+)"/.exec(body)?.[1] ?? []));

test('few views are opened, also where each request gets its own, and no poll is left waiting', async () => {
  const server = { ...fullMapsAnd(), variants: ['view-for-each-request'] };
  const read = await observed(server, ON_FIRST);
  const driven = await observed(server, ON_FIRST, { driven: true, fuzzRuns: 20 });
  expect([problems(read.result), problems(driven.result)]).toEqual([[], []]);
  // One for each of the two resources, and one for each sort of tag.
  expect(viewsIn(read.exchanges).size).toBe(2 + 3);
  expect(viewsIn(driven.exchanges).size).toBe(2 + 3 + 5);
  expect([read.waiting, driven.waiting]).toEqual([0, 0]);
});

test('a server without TIPS gets no request for it, and no rule applies', async () => {
  const { result, exchanges } = await observed({ state: ONE_MAP, variants: ['no-tips'] }, TIPS_CHECKS);
  const rules = result.requirements.filter(({ id, testable }) => testable && id.startsWith('rfc9569'));
  expect(rules.filter(({ status }) => status !== 'not-applicable')).toEqual([]);
  expect(exchanges.filter(({ url }) => /tips|views/.test(url))).toEqual([]);
});

test('with no change, the rules about change are untested and name the options', async () => {
  const result = await judgeReference(fullMapsAnd(), { checks: ON_FIRST, fuzzRuns: 2 });
  for (const id of [CURRENT, PATHS, 'rfc9569/3.2/right-shift', 'rfc9569/7.2/poll-answered'])
    expect(requirement(result, id), id).toMatchObject({
      status: 'untested',
      reason: expect.stringContaining('--driver'),
    });
});

test('a window of a billion versions is sampled, and the report says so', async () => {
  const checks = ON_FIRST.filter(({ rule }) => rule === 'rfc9569/3.1/latest-version');
  const { result, exchanges } = await observed({ ...fullMapsAnd(), variants: ['billion-versions'] }, checks);
  const { status, notes } = requirement(result, 'rfc9569/3.2/continuity');
  expect([status, notes[0]]).toEqual(['pass', expect.stringContaining('1,000,000,000 versions, so we sampled')]);
  expect(exchanges.length).toBeLessThan(200);
});

test('views are followed over HTTP/2, in a thorough run those of every resource', async () => {
  const checks = ON_FIRST.filter(({ rule }) => rule.startsWith('rfc9569/3.1/'));
  const server = THOROUGH ? { state: ONE_MAP, variants: ['tips-for-everything'] } : fullMapsAnd('property-map');
  const result = await judgeReference(server, { checks, driven: true, http2PriorKnowledge: true });
  expect([problems(result), result.httpVersion, requirement(result, CURRENT).gaps]).toEqual([[], '2', undefined]);
  expect(withStatus(result, 'pass')).toEqual(expect.arrayContaining([CURRENT, 'rfc9569/5.2/null-values']));
});

test.for(['property-map', 'cdni'])('a view of a %s that gets no new version is found', async (kind) => {
  const stalling = { append: (next, view, version) => view.resource.kind === kind || next(view, version) };
  const steps = rfcs.flatMap((rfc) => rfc.steps ?? []);
  const few = withdrawing((each) => !['directory', 'network-map', 'cost-map', kind].includes(each.kind));
  const checks = ON_FIRST.filter(({ rule }) => rule === CURRENT);
  const result = await listening(listenerFor(new Core(ONE_MAP, [...steps, few, stalling])), (origin) =>
    judgeWith(checks, `${origin}/directory`, { seed: 1, fuzzRuns: 0, driver: `${origin}/driver`, timeout: 1 }),
  );
  expect(withStatus(result, 'fail', 'error')).toEqual([CURRENT]);
});

test.for([
  [[], []],
  [['polls-never-woken'], ['rfc9569/7.2/poll-answered']],
])('--watch follows a server that changes by itself, with the faults %j', async ([faults, failures]) => {
  const server = await startServer({ ...fullMapsAnd(), faults });
  const state = structuredClone(ONE_MAP);
  const [row] = Object.values(state.maps.regions.costs.routingcost);
  const changing = setInterval(() => {
    row[Object.keys(row)[0]]++;
    fetch(server.driverUrl, { method: 'PUT', body: JSON.stringify(state) }).catch(() => {});
  }, 1500);
  const checks = ON_FIRST.filter(({ rule }) => rule === CURRENT);
  const result = await judgeWith(checks, server.url, { seed: 1, fuzzRuns: 0, watch: 4, timeout: 1 }).finally(() => {
    clearInterval(changing);
    return server.close();
  });
  expect([withStatus(result, 'fail', 'error'), requirement(result, CURRENT).status]).toEqual([failures, 'pass']);
});

test('a summary that stalls on a stream is found by a trigger that changes only costs, and never passes unseen', async () => {
  const rule = 'rfc9569/6.3.3/summary-on-stream';
  const checks = ON_FIRST.filter((each) => each.rule === rule);
  const server = await startServer({ state: ONE_MAP, faults: ['summary-stalls-on-stream'] });
  const state = structuredClone(ONE_MAP);
  const [row] = Object.values(state.maps.regions.costs.routingcost);
  const changeCost = async (_, response) => {
    row[Object.keys(row)[0]]++;
    await fetch(server.driverUrl, { method: 'PUT', body: JSON.stringify(state) });
    response.end();
  };
  const judge = async (trigger) =>
    requirement(await judgeWith(checks, server.url, { seed: 1, timeout: 1, trigger }), rule);
  try {
    expect((await judge()).gaps).toMatchObject([{ reason: expect.stringContaining('Only the first summary') }]);
    expect((await listening(changeCost, judge)).status).toBe('fail');
  } finally {
    await server.close();
  }
});

test('a finding draws the two paths that disagree', async () => {
  const checks = ON_FIRST.filter(({ rule }) => rule === CURRENT);
  const result = await judgeReference(
    { ...fullMapsAnd(), faults: ['shortcut-is-last-step'] },
    { checks, driven: true },
  );
  const [{ graph }] = requirement(result, PATHS).findings;
  expect(graph.paths.map(({ legs }) => legs.at(-1).kind)).toEqual(['steps', 'shortcut']);
  expect(graph.paths[0].value).not.toBe(graph.paths[1].value);
  graph.paths[0].value = '<script>alert(1)</script>';
  const page = renderHtml(result);
  expect(page).toContain(`aria-label="Two paths to version ${graph.paths[0].legs.at(-1).to}"`);
  expect(page).toContain('&lt;script&gt;alert(1)');
});

test('a slow refusal is not taken for a held request', async () => {
  const faulty = createHandler({ ...fullMapsAnd(), faults: ['no-long-polls', 'far-step-404'] });
  const slow = (request, response) => setTimeout(faulty, 400, request, response);
  const rules = ['rfc9569/7.2/long-poll', 'rfc9569/7.2/too-early'];
  const checks = ON_FIRST.filter(({ rule }) => rules.includes(rule));
  const result = await listening(slow, (origin) => judgeWith(checks, `${origin}/directory`, { seed: 1 }));
  expect(withStatus(result, 'fail', 'error')).toEqual(rules);
});
