import { expect, test } from 'vitest';
import { assess, type Standing } from '../../reports/rfc6708/assess.ts';
import { goals } from '../../reports/rfc6708/table.ts';
import type { Result } from '../../schemas/result.ts';
import { catalogue } from '../../suites/index.ts';
import { broken, needsChange, notOffered, only, resultWith } from './fixtures.ts';

const NO_EXTENSIONS = { rfc8189: notOffered, rfc9240: notOffered, rfc9275: notOffered };

test('the table has AR-1 to AR-46', () => {
  expect(goals.map(({ id }) => id)).toEqual(Array.from({ length: 46 }, (_, index) => `AR-${index + 1}`));
});

test('each goal is traced to testable requirements of the catalogue, or says why not', () => {
  const testable = new Set<string>(catalogue.filter((entry) => entry.testable).map(({ id }) => id));
  expect(goals.flatMap(({ decidedBy }) => decidedBy).filter((id) => !testable.has(id))).toEqual([]);
  expect(goals.filter(({ decidedBy, undecided }) => decidedBy.length === 0 && !undecided)).toEqual([]);
});

test.each<[string, Standing, Result]>([
  ['AR-17', 'fully met', resultWith()],
  ['AR-17', 'fully met', resultWith({ 'rfc7285/11.5': notOffered })],
  ['AR-17', 'not applicable', resultWith({ 'rfc7285/11': notOffered, ...NO_EXTENSIONS })],
  ['AR-17', 'not met', resultWith({ 'rfc9240/8.6': broken() })],
  ['AR-17', 'fully met', { ...only('rfc7285', resultWith()), selection: resultWith().selection }],
  ['AR-17', 'not met', resultWith({ 'rfc7285/11.5': broken({ known: {} }) })],
  ['AR-17', 'partly met', resultWith({ 'rfc7285/11.5': needsChange })],
  ['AR-17', 'partly met', only('rfc7285/11.5', resultWith())],
  ['AR-17', 'untested', only('rfc8895', resultWith())],
  ['AR-46', 'partly met', resultWith({ 'rfc8895/10.1': broken() })],
  ['AR-30', 'not met', resultWith({ 'rfc7285/8.5.3': broken() })],
  ['AR-2', 'untested', resultWith()],
  ['AR-32', 'not applicable', resultWith()],
])('%s is %s (%#)', (id, standing, result) => {
  expect(assess(result).find(({ goal }) => goal.id === id)?.standing).toBe(standing);
});
