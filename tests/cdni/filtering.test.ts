import fc from 'fast-check';
import { expect, test } from 'vitest';
import { capabilityOf } from '../../suites/rfc9241/messages/capabilities.ts';
import { FilterComparison } from '../../suites/rfc9241/messages/filtering.ts';
import { contentOf, footprint, modes } from './messages.ts';

const ALL = 'rfc9241/5.6/all-matches';
const ONLY = 'rfc9241/5.6/only-matches';

function brokenBy(whole, asked, answer) {
  const entries = asked.map((values) => capabilityOf('FCI.RedirectionMode', values));
  const { flaws } = new FilterComparison(contentOf(whole), entries, contentOf(answer));
  return [...new Set(flaws.map(({ rule }) => rule))];
}

const inCountries = (values, ...codes) => modes(values, [footprint('countrycode', ...codes)]);

test('objects that match only together can come or not, but only on the same footprints', () => {
  const whole = [inCountries(['a'], 'is'), inCountries(['b'], 'is'), inCountries(['a'], 'nz')];
  const asked = [['a', 'b']];
  expect(brokenBy(whole, asked, [])).toEqual([]);
  expect(brokenBy(whole, asked, whole.slice(0, 2))).toEqual([]);
  expect(brokenBy(whole, asked, [inCountries(['a', 'b'], 'is')])).toEqual([]);
  expect(brokenBy(whole, asked, whole)).toEqual([ONLY]);
  expect(brokenBy(whole, [['a']], whole)).toEqual([ONLY]);
});

test('a match with no footprints can come or not, and an entry that is only echoed cannot', () => {
  const whole = [modes(['a'])];
  expect([brokenBy(whole, [['a']], []), brokenBy(whole, [['a']], whole)]).toEqual([[], []]);
  expect(brokenBy(whole, [['b']], [modes(['b'], [])])).toEqual(['rfc9241/5.3/omits-unoffered']);
});

test('a match that loses its footprints is one fault, and one that loses a value only warns', () => {
  const whole = [inCountries(['a', 'b'], 'is', 'nz')];
  expect(brokenBy(whole, [['a']], [modes(['a', 'b'])])).toEqual([ALL]);
  expect(brokenBy(whole, [['a']], [inCountries(['a', 'b'], 'is', 'nz', 'br')])).toEqual([ONLY]);
  expect(brokenBy(whole, [['a']], [inCountries(['a'], 'is', 'nz')])).toEqual(['rfc9241/5.6/whole-objects']);
});

const someOf = (...pool) => fc.shuffledSubarray(pool, { minLength: 1 });
const values = someOf('a', 'b', 'c');
const cases = fc.record({
  objects: fc.array(fc.record({ values, codes: someOf('is', 'nz', 'br') }), { maxLength: 5 }),
  asked: fc.array(values, { minLength: 1, maxLength: 3 }),
});
const jsonOf = (objects) => objects.map(({ values, codes }) => inCountries(values, ...codes));
const plainlyFiltered = ({ objects, asked }) =>
  objects.filter(({ values }) => asked.some((entry) => entry.every((value) => values.includes(value))));
const OPTIONS = { seed: 1, numRuns: 150 };

test('the answer of a plain filter is right, also when it is cut into single pairs', () => {
  const property = fc.property(cases, (given) => {
    const answer = plainlyFiltered(given);
    const pairs = answer.flatMap(({ values, codes }) =>
      values.flatMap((value) => codes.map((code) => inCountries([value], code))),
    );
    for (const form of [jsonOf(answer), pairs]) expect(brokenBy(jsonOf(given.objects), given.asked, form)).toEqual([]);
  });
  fc.assert(property, OPTIONS);
});

test('an answer that lacks a country of its matches is wrong', () => {
  const property = fc.property(cases, (given) => {
    const answer = plainlyFiltered(given);
    fc.pre(answer.length > 0);
    const [lost] = answer[0].codes;
    const short = answer
      .map(({ values, codes }) => ({ values, codes: codes.filter((code) => code !== lost) }))
      .filter(({ codes }) => codes.length > 0);
    expect(brokenBy(jsonOf(given.objects), given.asked, jsonOf(short))).toEqual([ALL]);
  });
  fc.assert(property, OPTIONS);
});
