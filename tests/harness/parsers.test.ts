import fc from 'fast-check';
import { expect, test } from 'vitest';
import { countKeys, outline, repeatedKeys } from '../../harness/json/repeated-keys.ts';
import { meets, plainDecimal } from '../../suites/rfc7285/messages/constraints.ts';
import { varyingBits } from '../../suites/rfc8895/checks/control/entropy.ts';
import { EventReader, splitEventName } from '../../suites/rfc8895/events/sse.ts';

const seeded = { seed: 1, numRuns: 500 };

test('every repeated key is found, however it is escaped', () => {
  const key = fc.constantFrom('"a"', '"\\u0061"', '"b"', '"\\""', '"\\\\"', '":"', '"é"', '"__proto__"');
  const { tree } = fc.letrec((tie) => ({
    tree: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom('1', '"x:{,"', '"\\\\"'),
      fc.record({ items: fc.array(tie('tree'), { maxLength: 3 }) }),
      fc.record({ members: fc.array(fc.tuple(key, tie('tree')), { maxLength: 4 }) }),
    ),
  }));
  const write = (node) =>
    node.items
      ? `[${node.items.map(write)}]`
      : node.members
        ? `{${node.members.map(([name, value]) => `${name} : ${write(value)}`)}}`
        : node;
  const repeats = (node, path) => {
    const children =
      node.items?.map((item, at) => [at, item]) ??
      node.members?.map(([name, value]) => [JSON.parse(name), value]) ??
      [];
    return children.flatMap(([name, value], at) => [
      ...(children.findIndex(([other]) => other === name) < at ? [[...path, name]] : []),
      ...repeats(value, [...path, name]),
    ]);
  };
  fc.assert(
    fc.property(tree, (node) => {
      const bytes = Buffer.from(write(node));
      expect([...repeatedKeys(bytes)]).toEqual(repeats(node, []));
      expect(outline(bytes).keys === countKeys(JSON.parse(write(node)))).toBe(repeats(node, []).length === 0);
    }),
    seeded,
  );
});

test('events come out as they went in, whatever the line ends and wherever the chunks are cut', () => {
  const line = fc.constantFrom('{}', 'é→😀', 'a: b', ':', '');
  const event = fc.record({
    name: fc.constantFrom('a/b', 'a/b,id'),
    lines: fc.array(line, { minLength: 1, maxLength: 3 }),
    comment: fc.boolean(),
  });
  const style = fc.record({
    end: fc.constantFrom('\n', '\r', '\r\n'),
    gap: fc.constantFrom('', ' '),
    mark: fc.constantFrom('', '\uFEFF'),
    size: fc.integer({ min: 1, max: 30 }),
  });
  fc.assert(
    fc.property(fc.array(event, { maxLength: 4 }), style, (events, { end, gap, mark, size }) => {
      const fields = events.flatMap(({ name, lines, comment }) => [
        `event:${gap}${name}`,
        ...(comment ? [':note'] : []),
        ...lines.map((text) => `data:${gap}${text}`),
        '',
      ]);
      const bytes = Buffer.from(`${mark}${fields.map((field) => field + end).join('')}data: cut off`);
      const [reader, items] = [new EventReader(), []];
      for (let at = 0; at < bytes.length; at += size) items.push(...reader.feed(bytes.subarray(at, at + size)));
      expect(items).toEqual(
        events.flatMap(({ name, lines, comment }) => [
          ...(comment ? [{ comment: 'note' }] : []),
          { name, data: lines.join('\n'), wellEncoded: true },
        ]),
      );
    }),
    seeded,
  );
});

test('an event field splits at the comma before its data ID', () => {
  const type = fc.constantFrom(
    'application/merge-patch+json',
    'multipart/related; boundary="a,b"; type=x/y',
    'multipart/related; type="a,b"',
  );
  fc.assert(
    fc.property(type, fc.option(fc.stringMatching(/^[\w:@.-]{1,8}$/), { nil: undefined }), (media, dataId) => {
      expect(splitEventName(dataId === undefined ? media : `${media},${dataId}`)).toEqual({ type: media, dataId });
    }),
    seeded,
  );
});

test('a bound is written with no exponent and keeps its value, and constraints compare as JavaScript does', () => {
  const number = fc.double({ noNaN: true, noDefaultInfinity: true });
  fc.assert(
    fc.property(number, number, fc.boolean(), (bound, other, tie) => {
      const cost = tie ? bound : other;
      expect(plainDecimal(bound)).toMatch(/^-?\d+(\.\d+)?$/);
      expect(Number(plainDecimal(bound)) === bound).toBe(true);
      const expected = { gt: cost > bound, ge: cost >= bound, lt: cost < bound, le: cost <= bound, eq: cost === bound };
      for (const [operator, holds] of Object.entries(expected)) expect(meets(cost, [{ operator, bound }])).toBe(holds);
    }),
    seeded,
  );
});

test.for([
  [['/c/9', '/c/10', '/c/11'], false],
  [['/c/1797840000123-1', '/c/1797840000456-2', '/c/1797840001789-3'], false],
  [['/c/3141592653589', '/c/2718281828459', '/c/1618033988749'], true],
  [['/c?id=5f0c9a7be1d2&n=1', '/c?id=a3e47c1908bf&n=2'], true],
])('the control URIs %j are hard to guess: %s', ([uris, hard]) => {
  expect(varyingBits(uris) >= 32).toBe(hard);
});
