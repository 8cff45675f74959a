// The examples of the RFCs, through `validate`. Each finding on the page has been checked against the text.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { validate } from '../../library/index.ts';
import { readShared, sharedPath } from './shared.ts';

/** The requests and responses that have a first line of HTTP. */
const START_LINE = /^ +((GET|POST) +\/\S* +HTTP\/1\.1|HTTP\/1\.1 \d{3}.*)$/;

const RFCS = [7285, 8189, 8895, 8896, 9240, 9241, 9274, 9275, 9439, 9569];
const PAGE = readFileSync('docs/rfc-examples.md', 'utf8');

/** Each section with each rule that it breaks, as the page lists them. */
function listedFor(rfc) {
  const part = PAGE.split(/^## /m).find((text) => text.startsWith(`RFC ${rfc}\n`));
  return [...part.matchAll(/^\| (\d[\d., ]*) \|.*\| (`.*`) \|$/gm)].flatMap(([, sections, rules]) =>
    sections.split(', ').flatMap((section) => rules.match(/rfc[^`]+/g).map((rule) => `${section} ${rule}`)),
  );
}

const sorted = (items) => [...new Set(items)].sort();

test.for(RFCS)('RFC %i has the findings that the docs list, and each of its HTTP examples is judged', async (rfc) => {
  const name = `spec/rfc${rfc}.txt`;
  const lines = readShared(name).split('\n');
  const sectionAt = (line) => lines.findLast((text, at) => at < line && /^\d[\d.]*\. {2}\S/.test(text)).split('.  ')[0];
  const { findings, messages } = await validate(sharedPath(name));
  expect(sorted(findings.map(({ line, requirement }) => `${sectionAt(line)} ${requirement}`))).toEqual(
    sorted(listedFor(rfc)),
  );
  const starts = lines.flatMap((text, at) => (START_LINE.test(text) ? at + 1 : []));
  expect(starts.filter((start) => !messages.some(({ line }) => line === start))).toEqual([]);
});

test.each([
  [8189, 'a comma is missing'],
  [8189, '"num-routingcost" is not defined'],
  [8189, 'the cost metric "sceneryrate"'],
  [8189, 'do not meet the constraints'],
  [8896, 'the cost mode "string"'],
  [8896, 'the cost metric "servicestatus"'],
  [8896, '"Tue, 1 Jul 2019 13:00:00 GMT" is no IMF-fixdate'],
  [9240, 'prop-types is missing'],
  [9241, '/meta/vtag/resource-id is missing'],
  [9241, '/meta/vtag is an array'],
  [9241, 'it stands inside "property-map"'],
  [9275, 'there is a "vtags"'],
  [9275, 'there is a "cost-map"'],
])('a finding in RFC %i says: %s', async (rfc, words) => {
  const { findings } = await validate(sharedPath(`spec/rfc${rfc}.txt`));
  expect(findings.map(({ message }) => message)).toContainEqual(expect.stringContaining(words));
});
