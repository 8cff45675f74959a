// Lawful servers that are short of room: they limit their views, or close them and make them again at the same URI.
import { beforeEach, expect, test } from 'vitest';
import { Core } from '../../reference/core/core.ts';
import { withHeaders } from '../../reference/core/messages.ts';
import { listenerFor } from '../../reference/http/listener.ts';
import { onRole, recommending } from '../../reference/rfc9569/edits/index.ts';
import { refusal } from '../../reference/rfc9569/services/endpoints.ts';
import { rfcs } from '../../reference/rfcs.ts';
import { allChecks } from '../../suites/index.ts';
import { listening, problems, requirement } from '../suite/judging.ts';
import { judgeWith, onFirstStream } from '../support/checks.ts';
import { skipWaits } from '../support/skipped-waits.ts';
import { ONE_MAP } from '../support/small-reference.ts';

beforeEach(skipWaits);

const LATEST = 'rfc9569/3.1/latest-version';
const NEXT_EDGE = 'rfc9569/7.4.2/snapshot-without-tag';

function judge(twist, rules, settings = {}) {
  const steps = [...rfcs.flatMap((rfc) => rfc.steps ?? []), twist];
  const checks = onFirstStream(allChecks.filter(({ rule }) => rules.includes(rule)));
  return listening(listenerFor(new Core(ONE_MAP, steps)), (origin) =>
    judgeWith(checks, `${origin}/directory`, { seed: 1, fuzzRuns: 0, ...settings }),
  );
}

test.for([{}, { 'retry-after': '3600' }])('a limit of one view leaves its rules tested, with %j', async (headers) => {
  let opened = 0;
  const limit = onRole('open', (answer) => (++opened > 1 ? withHeaders(refusal(429), headers) : answer));
  const result = await judge(limit, [LATEST, NEXT_EDGE]);
  expect([problems(result), result.incomplete]).toEqual([[], []]);
  expect(requirement(result, NEXT_EDGE).status).toBe('pass');
  expect(requirement(result, LATEST)).toMatchObject({
    status: 'pass',
    gaps: [{ reason: expect.stringContaining('opens no further view (429)') }],
  });
});

// To a client, a view that is closed and made again by another's open request looks like a 404 that passes.
// A valid request that is refused is sent twice anyway, so its 404 has to last that long.
test.for([
  [NEXT_EDGE, 'edge', /\/ug\/0\/1$/, 2],
  [NEXT_EDGE, 'next-edge', /"tag"/, 2],
  ['rfc9569/7.2/too-early', 'edge', /\/\d{7}$/],
  ['rfc9569/7.2/long-poll', 'edge', /\/ug\/1\/2$/],
])('the check of %s does not blame a passing 404 for the %s %s', async ([rule, role, pattern, times = 1]) => {
  let seen = 0;
  const passing = onRole(role, (answer, { url, body }) =>
    pattern.test(`${url.pathname}${body ?? ''}`) && ++seen <= times ? refusal(404) : answer,
  );
  const result = await judge(passing, [rule]);
  expect([problems(result), requirement(result, rule).status]).toEqual([[], 'pass']);
  expect(seen).toBeGreaterThan(times);
});

test('two contents for one version do not fail where an open request may have made the view again', async () => {
  let opened = 0;
  const asked = {};
  // With no next edge, each summary takes an open request. Each view is seen closed only the first time.
  const remaking = {
    serve(next, request) {
      if (request.role === 'open') opened++;
      const { pathname } = request.url;
      asked[pathname] = (asked[pathname] ?? 0) + 1;
      if (request.role === 'next-edge' || (request.role === 'edge' && asked[pathname] <= 2)) return refusal(404);
      const answer = next(request);
      if (request.role !== 'edge' || answer.status !== 200) return answer;
      const message = JSON.parse(answer.body);
      message.meta.vtag = { 'resource-id': 'regions', tag: `made-${opened}` };
      return { ...answer, body: JSON.stringify(message) };
    },
  };
  const result = await judge(remaking, ['rfc9569/3.1/copy-current'], { watch: 1, timeout: 1 });
  expect(requirement(result, 'rfc9569/3.2/feasibility').status).toBe('pass');
  expect(requirement(result, 'rfc9569/3.1/path-independent').findings).toEqual([]);
});

test('a server that keeps no track of tags recommends no edge to itself', async () => {
  const snapshots = recommending('next-edge', 'current', () => ({ from: 0, to: 1 }));
  expect(requirement(await judge(snapshots, [NEXT_EDGE]), 'rfc9569/6.2/no-edge-to-itself').status).toBe('pass');
});
