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

function judge(twist, ...rules) {
  const steps = [...rfcs.flatMap((rfc) => rfc.steps ?? []), twist];
  const checks = onFirstStream(allChecks.filter(({ rule }) => rules.includes(rule)));
  return listening(listenerFor(new Core(ONE_MAP, steps)), (origin) =>
    judgeWith(checks, `${origin}/directory`, { seed: 1, fuzzRuns: 0 }),
  );
}

test.for([{}, { 'retry-after': '3600' }])('a limit of one view leaves its rules tested, with %j', async (headers) => {
  let opened = 0;
  const limit = onRole('open', (answer) => (++opened > 1 ? withHeaders(refusal(429), headers) : answer));
  const result = await judge(limit, LATEST, NEXT_EDGE);
  expect([problems(result), result.incomplete]).toEqual([[], []]);
  expect(requirement(result, NEXT_EDGE).status).toBe('pass');
  expect(requirement(result, LATEST)).toMatchObject({
    status: 'pass',
    gaps: [{ reason: expect.stringContaining('opens no further view (429)') }],
  });
});

// To a client, a view that is closed and made again by another's open request looks like one 404.
test.for([
  [NEXT_EDGE, 'edge', /\/ug\/0\/1$/],
  [NEXT_EDGE, 'next-edge', /"tag"/],
  ['rfc9569/7.2/too-early', 'edge', /\/\d{7}$/],
  ['rfc9569/7.2/long-poll', 'edge', /\/ug\/1\/2$/],
])('the check of %s does not blame a single 404 for the %s %s', async ([rule, role, pattern]) => {
  let seen = 0;
  const once = onRole(role, (answer, { url, body }) =>
    pattern.test(`${url.pathname}${body ?? ''}`) && ++seen === 1 ? refusal(404) : answer,
  );
  const result = await judge(once, rule);
  expect([problems(result), requirement(result, rule).status]).toEqual([[], 'pass']);
  expect(seen).toBeGreaterThan(1);
});

test('two contents for one version do not fail where an open request may have made the view again', async () => {
  let opened = 0;
  let closed = false;
  const remaking = {
    serve(next, request) {
      const answer = next(request);
      if (request.role === 'open') {
        opened++;
        closed = false;
      }
      if (request.role === 'edge' && opened === 1) closed = true;
      if (closed && request.url.pathname.includes('/ug')) return refusal(404);
      if (request.role !== 'edge' || answer.status !== 200) return answer;
      const message = JSON.parse(answer.body);
      message.meta.vtag.tag = opened > 2 ? 'after' : 'before';
      return { ...answer, body: JSON.stringify(message) };
    },
  };
  const result = await judge(remaking, 'rfc9569/6.2/latest-snapshot');
  expect([problems(result), requirement(result, 'rfc9569/6.2/latest-snapshot').status]).toEqual([[], 'pass']);
});

test('a server that keeps no track of tags recommends no edge to itself', async () => {
  const snapshots = recommending('next-edge', 'current', () => ({ from: 0, to: 1 }));
  expect(requirement(await judge(snapshots, NEXT_EDGE), 'rfc9569/6.2/no-edge-to-itself').status).toBe('pass');
});
