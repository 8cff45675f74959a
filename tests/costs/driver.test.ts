import { beforeEach, expect, test } from 'vitest';
import { BUILT_IN } from '../../reference/data/built-in.ts';
import { startServer } from '../../reference/server.ts';
import { bodyOf, listening, problems, requirement } from '../suite/judging.ts';
import { judgeWith, onFirstStream } from '../support/checks.ts';
import { skipWaits } from '../support/skipped-waits.ts';
import { fullMapsAnd, ONE_MAP } from '../support/small-reference.ts';

beforeEach(skipWaits);

const CURRENT = 'rfc8895/6.7.2/copy-current';

function withMaximum(state) {
  const copy = structuredClone(state);
  const { costs } = copy.maps.regions;
  costs['routingcost:max'] = JSON.parse(JSON.stringify(costs.routingcost), (_, value) =>
    typeof value === 'number' ? 2 * value : value,
  );
  return copy;
}

test('a driver can compute a statistic from the bare metric', async () => {
  const { url, driverUrl, close } = await startServer({ ...fullMapsAnd(), state: withMaximum(ONE_MAP) });
  const relay = async (request, response) => {
    const body = JSON.stringify(withMaximum(JSON.parse(await bodyOf(request))));
    response.writeHead((await fetch(driverUrl, { method: 'PUT', body })).status).end();
  };
  const result = await listening(relay, (driver) =>
    judgeWith(onFirstStream(), url, { seed: 1, fuzzRuns: 0, only: [CURRENT], driver }),
  ).finally(close);
  expect([problems(result), result.incomplete]).toEqual([[], []]);
  expect(requirement(result, CURRENT).status).toBe('pass');
});

test('the state stands for the estimate of a metric, although another context comes first', async () => {
  const { regions } = BUILT_IN.maps;
  const server = await startServer({ ...fullMapsAnd(), state: { maps: { regions } }, variants: ['two-contexts'] });
  const states = [];
  const refusing = async (request, response) => {
    states.push(JSON.parse(await bodyOf(request)));
    response.writeHead(422).end();
  };
  await listening(refusing, (driver) =>
    judgeWith(onFirstStream(), server.url, { seed: 1, fuzzRuns: 0, only: [CURRENT], driver }),
  ).finally(server.close);
  expect(states[0].maps.regions.costs.hopcount).toEqual(regions.costs.hopcount);
});

test('a metric that keeps moving under a driver is named', async () => {
  const { url, driverUrl, close } = await startServer(fullMapsAnd());
  let state = ONE_MAP;
  let timer: NodeJS.Timeout | undefined;
  const move = () => {
    const [row] = Object.values(state.maps.regions.costs.routingcost);
    row[Object.keys(row)[0]] += 1;
    return fetch(driverUrl, { method: 'PUT', body: JSON.stringify(state) }).catch(() => {});
  };
  const moving = async (request, response) => {
    state = JSON.parse(await bodyOf(request));
    timer ??= setInterval(move, 200);
    response.writeHead(204).end();
  };
  const result = await listening(moving, (driver) =>
    judgeWith(onFirstStream(), url, { seed: 1, fuzzRuns: 0, only: [CURRENT], driver, timeout: 2 }),
  ).finally(() => {
    clearInterval(timer);
    return close();
  });
  expect(requirement(result, CURRENT).reason).toMatch(/changes by itself, as the routingcost of \S+ does/);
});
