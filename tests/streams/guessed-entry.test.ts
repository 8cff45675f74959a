import { beforeEach, expect, test } from 'vitest';
import { problems, withStatus } from '../suite/judging.ts';
import { checksAbout } from '../support/checks.ts';
import { skipWaits } from '../support/skipped-waits.ts';
import { fullMapsAnd } from '../support/small-reference.ts';
import { judgeThrough } from './fronts.ts';

beforeEach(skipWaits);

/** Takes one member from the entry of the first update stream. */
const without =
  (name) =>
  ({ url, response, pass }) => {
    if (url !== '/directory') return pass();
    pass(async (answer) => {
      const directory = JSON.parse(Buffer.concat(await answer.toArray()));
      delete directory.resources.updates[name];
      response.writeHead(200, { 'content-type': answer.headers['content-type'] }).end(JSON.stringify(directory));
    });
  };

test.for([
  ['uses', 'rfc8895/6.4/uses'],
  ['capabilities', 'rfc8895/6.3/capabilities'],
  ['accepts', 'rfc8895/6/entry'],
  ['media-type', 'rfc7285/9.2.2/entry'],
])('a stream entry with no %s is one failure, and the stream is still tested', async ([name, rule]) => {
  const settings = {
    server: { ...fullMapsAnd(), faults: ['no-add-as-value'] },
    only: ['rfc8895', 'rfc7285/9.2.2/entry'],
  };
  const result = await judgeThrough(without(name), {
    ...settings,
    checks: checksAbout([rule, 'rfc8895/6.6/missing-add', 'rfc8895/6.7.2/copy-current']),
    driven: name === 'capabilities',
  });
  const missingAdd = result.requirements.find(({ id }) => id === 'rfc8895/6.6/missing-add');
  expect(withStatus(result, 'fail', 'error').sort(), problems(result).join('\n')).toEqual([rule, missingAdd.id].sort());
  expect(missingAdd.findings.map(({ resource }) => resource)).toContain('updates');
});
