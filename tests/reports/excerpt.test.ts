import fc from 'fast-check';
import { expect, test } from 'vitest';
import { excerptOf } from '../../reports/html/excerpt.ts';

function marked(body: string, pointer: string, truncated = false): string[] {
  return excerptOf(body, 500, pointer, truncated).flatMap(({ text, marked }) => (marked ? text.trim() : []));
}

test.each([
  ['{"a":{"b":1},"b":{"b":2}}', '/b/b', ['"b": 2']],
  ['{"a":[5,[6,7]]}', '/a/1/0', ['6,']],
  ['{"a/b":{"~":"x,{"}}', '/a~1b/~0', ['"~": "x,{"']],
  ['{"a":[1],"b":2}', '/a', ['"a": [', '1', '],']],
  ['{"a":1.0,"a":1e400}', '/a', ['"a": 1.0,', '"a": 1e400']],
  ['{"meta":{"x":1}}', '/meta/vtag', ['"meta": {']],
  ['{"a":[0,1,2,3,4,5,6,7,8,9,10,11]}', '/a', ['"a": [']],
  ['{"a":1}', '/b', []],
  ['{"a":1}', '', []],
])('%s is marked at %j', (body, pointer, expected) => {
  expect(marked(body, pointer)).toEqual(expected);
});

test('a body that was cut is still marked', () => {
  expect(marked('{"a":{"b":1,"c":"unfini', '/a/b', true)).toEqual(['"b": 1,']);
});

test('a body that is not JSON is shown as it came', () => {
  expect(excerptOf('{"a": 1 2}', 500, '/a')).toEqual([{ text: '{"a": 1 2}', marked: false }]);
});

test('a long body is cut around the mark', () => {
  const lines = excerptOf(JSON.stringify(Array.from({ length: 5000 }, (_, n) => n)), 200, '/3000');
  expect(lines.find((line) => line.marked)?.text).toBe('  3000,');
  expect(lines[0]?.text).toBe('… 2993 more lines');
  expect(lines.length).toBeLessThan(30);
});

test('the layout is that of JSON.stringify', () => {
  fc.assert(
    fc.property(fc.array(fc.jsonValue({ maxDepth: 4 })), (value) => {
      const lines = excerptOf(JSON.stringify(value), Number.POSITIVE_INFINITY).map(({ text }) => text);
      expect(lines.join('\n')).toBe(JSON.stringify(value, null, 2));
    }),
  );
});
