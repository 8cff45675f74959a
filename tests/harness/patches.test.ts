import fc from 'fast-check';
import jsonMergePatch from 'json-merge-patch';
import { describe, expect, test } from 'vitest';
import { excerptOf } from '../../harness/patches/excerpt.ts';
import { applyJsonPatch, PatchError, PatchTooLarge } from '../../harness/patches/json-patch.ts';
import { applyMergePatch } from '../../harness/patches/merge-patch.ts';
import { jsonPatch } from '../../reference/rfc8895/services/diff.ts';

const seeded = { seed: 1, numRuns: 1000 };
const clone = (value) => JSON.parse(JSON.stringify(value));
const sorted = (value) =>
  JSON.stringify(value, (_, inner) =>
    isObject(inner)
      ? Object.entries(inner)
          .sort(([a], [b]) => (a < b ? -1 : 1))
          .concat('object')
      : inner,
  );
const isObject = (value) => typeof value === 'object' && value !== null && !Array.isArray(value);

function documents(keys) {
  const { value, object } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom(null, 0, 1, '', false),
      fc.array(fc.nat(4), { maxLength: 4 }),
      tie('object'),
      tie('object'),
    ),
    object: fc.array(fc.tuple(fc.constantFrom(...keys), tie('value')), { maxLength: 3 }).map(Object.fromEntries),
  }));
  return { value: value.map(clone), object: object.map(clone) };
}

const plain = documents(['a', 'b', 'c']);
const awkward = documents(['__proto__', 'constructor', 'hasOwnProperty', '7', '', 'a/b~']);

function mergeModel(target, patch) {
  if (!isObject(patch)) return patch;
  const members = new Map(Object.entries(isObject(target) ? target : {}));
  for (const [key, value] of Object.entries(patch)) {
    if (value === null) members.delete(key);
    else members.set(key, mergeModel(members.get(key), value));
  }
  return Object.fromEntries(members);
}

describe('merge patch', () => {
  test('agrees with json-merge-patch', () => {
    fc.assert(
      fc.property(plain.value, plain.value, (target, patch) => {
        expect(applyMergePatch(clone(target), clone(patch)).document).toEqual(
          jsonMergePatch.apply(clone(target), clone(patch)),
        );
      }),
      seeded,
    );
  });

  test('agrees with a model on awkward names, and knows whether it changed anything', () => {
    fc.assert(
      fc.property(awkward.value, awkward.value, (target, patch) => {
        const { document, changed } = applyMergePatch(clone(target), clone(patch));
        expect(sorted(document)).toBe(sorted(mergeModel(target, patch)));
        expect(changed.length > 0).toBe(sorted(document) !== sorted(target));
      }),
      seeded,
    );
  });

  test('reads no row that it does not name', () => {
    const rows = { a: { b: 1 } };
    Object.defineProperty(rows, 'other', { enumerable: true, get: () => expect.unreachable() });
    const { document, changed } = applyMergePatch(
      { meta: { x: 1 }, 'cost-map': rows },
      { 'cost-map': { a: { c: 2 } } },
    );
    expect(excerptOf(document, changed)).toEqual({ meta: { x: 1 }, 'cost-map': { a: { c: 2 } } });
  });
});

describe('JSON Patch', () => {
  test('takes one document to another by their diff', () => {
    fc.assert(
      fc.property(awkward.object, awkward.object, (before, after) => {
        expect(sorted(applyJsonPatch(clone(before), clone(jsonPatch(before, after))).document)).toBe(sorted(after));
      }),
      seeded,
    );
  });

  test('edits a list as splice does, and refuses an index past its end', () => {
    const operation = fc.record({
      op: fc.constantFrom('add', 'remove', 'replace', 'move', 'copy'),
      at: fc.nat(5),
      from: fc.nat(5),
      value: fc.nat(9),
    });
    fc.assert(
      fc.property(fc.array(fc.nat(9), { maxLength: 5 }), operation, (list, { op, at, from, value }) => {
        const model = [...list];
        const sourced = op === 'move' || op === 'copy';
        const moved = op === 'move' ? model.splice(from, 1)[0] : sourced ? model[from] : value;
        const replaces = op === 'remove' || op === 'replace';
        const fits = moved !== undefined && at <= model.length - Number(replaces);
        model.splice(at, Number(replaces), ...(op === 'remove' ? [] : [moved]));
        const apply = () =>
          applyJsonPatch({ list: [...list] }, [{ op, path: `/list/${at}`, from: `/list/${from}`, value }]).document
            .list;
        if (fits) expect(apply()).toEqual(model);
        else expect(apply).toThrow(PatchError);
      }),
      seeded,
    );
  });

  test('does not take an inherited name for a member', () => {
    expect(() => applyJsonPatch({}, [{ op: 'remove', path: '/constructor' }])).toThrow(/no member "constructor"/);
    expect(() => applyJsonPatch({}, [{ op: 'add', path: '/__proto__/x', value: 1 }])).toThrow(PatchError);
  });

  test('stops a patch that doubles the document again and again', () => {
    const doubling = Array.from({ length: 60 }, (_, at) => ({ op: 'copy', from: '', path: `/${at}` }));
    expect(() => applyJsonPatch({ text: 'x'.repeat(10_000) }, doubling)).toThrow(PatchTooLarge);
  });
});
