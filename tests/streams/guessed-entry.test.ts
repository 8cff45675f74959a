import { test } from 'vitest';
import { problems, withStatus } from '../suite/judging.ts';
import { judgeThrough } from './fronts.ts';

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

test.concurrent.for([
  ['uses', 'rfc8895/6.4/uses'],
  ['capabilities', 'rfc8895/6.3/capabilities'],
  ['accepts', 'rfc8895/6/entry'],
  ['media-type', 'rfc7285/9.2.2/entry'],
])('a stream entry with no %s is one failure, and the stream is still tested', async ([name, rule], { expect }) => {
  const settings = { server: { faults: ['no-add-as-value'] }, only: ['rfc8895', 'rfc7285/9.2.2/entry'] };
  const result = await judgeThrough(without(name), { ...settings, driven: name === 'capabilities' });
  const missingAdd = result.requirements.find(({ id }) => id === 'rfc8895/6.6/missing-add');
  expect(withStatus(result, 'fail', 'error').sort(), problems(result).join('\n')).toEqual([rule, missingAdd.id].sort());
  expect(missingAdd.findings.map(({ resource }) => resource)).toContain('updates');
});
