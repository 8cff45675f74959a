import { expect, test } from 'vitest';
import { partsOf } from '../../harness/verdicts/requirement.ts';
import { catalogue } from '../../suites/index.ts';
import { readShared } from './shared.ts';

const rows = readShared('spec/keywords.tsv')
  .trim()
  .split('\n')
  .map((line) => line.split('\t'));

const judged = [...new Set(catalogue.map(({ id }) => partsOf(id).rfc))];

test('the catalogue holds all 685 keywords of the ALTO RFCs', () => {
  const listed = rows.map(([id]) => id).filter((id) => /^rfc\d+\//.test(id));
  expect(listed).toHaveLength(685);
  expect(catalogue.flatMap(({ keywords }) => keywords).sort()).toEqual(listed.sort());
});

test.each(judged)('each keyword of %s belongs to exactly one requirement', (rfc) => {
  const ofRfc = (id) => id.startsWith(`${rfc}/`);
  const listed = rows.map(([id]) => id).filter(ofRfc);
  expect(listed.length).toBeGreaterThan(0);
  expect(
    catalogue
      .flatMap(({ keywords }) => keywords)
      .filter(ofRfc)
      .sort(),
  ).toEqual(listed.sort());
});

test('no requirement is weaker than a keyword that it holds', () => {
  const strength = (word) => (/MUST|REQUIRED|SHALL/.test(word) ? 2 : /SHOULD|RECOMMENDED/.test(word) ? 1 : 0);
  const words = new Map(rows.map(([id, word]) => [id, word]));
  const weak = catalogue.filter(({ level, keywords }) =>
    keywords.some((id) => strength(words.get(id)) > strength(level)),
  );
  expect(weak).toEqual([]);
});

test('each ID names a section that exists', () => {
  const missing = catalogue.filter(({ id }) => {
    const { rfc, section } = partsOf(id);
    return !readShared(`spec/${rfc}.txt`).includes(`\n${section}.  `);
  });
  expect(missing).toEqual([]);
});
