import { expect, test } from 'vitest';
import { applyJsonPatch, PatchError } from '../../harness/patches/json-patch.ts';
import { applyMergePatch } from '../../harness/patches/merge-patch.ts';
import { readShared } from './shared.ts';

const vectors = ['json-patch-tests.json', 'json-patch-spec-tests.json'].flatMap((name) =>
  JSON.parse(readShared(`vectors/${name}`)),
);

test.for(vectors.filter(({ disabled, patch }) => patch && !disabled))(
  'JSON Patch %#: $comment',
  ({ doc, patch, expected, error }) => {
    if (error) expect(() => applyJsonPatch(doc, patch)).toThrow(PatchError);
    else expect(applyJsonPatch(structuredClone(doc), patch).document).toEqual(expected === undefined ? doc : expected);
  },
);

test('the examples in the appendix of RFC 7396', () => {
  const table = readShared('spec/rfc7396.txt')
    .split(/ORIGINAL +PATCH +RESULT/)[1]
    .split('Acknowledg')[0];
  const lines = table.split('\n').filter((line) => /^ {3,}[[{"n\]}]/.test(line) || line.trim() === '');
  const rows = lines
    .join('\n')
    .split(/\n\s*\n/)
    .filter((row) => row.trim() !== '');
  // An example can span several lines, in three columns.
  const examples = rows.map((row) =>
    [[0, 19], [19, 35], [35]].map((span) =>
      JSON.parse(
        row
          .split('\n')
          .map((line) => line.slice(...span))
          .join(''),
      ),
    ),
  );
  expect(examples).toHaveLength(15);
  for (const [original, patch, result] of examples) expect(applyMergePatch(original, patch).document).toEqual(result);
});
