import { expect, test } from 'vitest';
import { protocolOf } from '../../harness/checks/suite.ts';
import { Observations, Recorder, Site } from '../../harness/index.ts';
import { suites } from '../../suites/index.ts';
import { propertyMap } from '../../suites/rfc9240/index.ts';
import { ListComparison } from '../../suites/rfc9241/messages/lists.ts';
import { contentOf, footprint, modes, read } from './messages.ts';

const NAMED = 'rfc9241/6.2.2/footprint-capabilities';
const GAP = 'rfc9241/6.2.2/no-gaps';
const property = 'edge.cdni-capabilities';
const site = new Site(protocolOf(suites));

const BLOCK = footprint('ipv4cidr', '10.8.0.0/16');
const ELSEWHERE = modes(['b'], [footprint('asn', 'as64500')]);

/** The advertisement has the mode "a" on these footprints. `lists` gives the modes of each block. */
function brokenBy(footprints, lists) {
  const entities = Object.entries(lists).map(([block, values]) => [
    `ipv4:${block}`,
    { [property]: values && [modes(values)] },
  ]);
  const { properties } = read({ meta: {}, 'property-map': Object.fromEntries(entities) }, propertyMap, {
    site,
  }).content;
  const observations = new Observations();
  const column = { domain: properties.parser.domain('ipv4'), property, footprintType: 'ipv4cidr' };
  const advertised = contentOf([modes(['a'], footprints), ELSEWHERE]);
  new ListComparison(properties, column, advertised, new Recorder(observations, 'lists').rule(NAMED)).judge();
  return observations.failed().sort();
}

test.for([
  ['its own list', { '10.8.0.0/16': ['a'] }, []],
  ['an inherited list', { '10.0.0.0/8': ['a', 'b'] }, []],
  ['an own list that replaces the right one', { '10.0.0.0/8': ['a'], '10.8.0.0/16': ['b'] }, [NAMED]],
  ['a wrong inherited list', { '10.0.0.0/8': ['b'] }, [NAMED]],
  ['halves in its place', { '10.0.0.0/8': ['b'], '10.8.0.0/17': ['a'], '10.8.128.0/17': ['a'] }, []],
  ['one half in its place', { '10.0.0.0/8': ['b'], '10.8.0.0/17': ['a'] }, [NAMED]],
  ['halves of which one is wrong', { '10.8.0.0/17': ['a'], '10.8.128.0/17': ['b'] }, [GAP]],
  ['a wrong block inside it', { '10.8.0.0/16': ['a'], '10.8.1.0/24': ['b'] }, [GAP]],
  ['no list', {}, [GAP]],
  ['null', { '10.0.0.0/8': ['a'], '10.8.0.0/16': null }, [GAP]],
  ['a mode that is advertised nowhere', { '10.8.0.0/16': ['a', 'c'] }, ['rfc9241/6.2.2/only-advertised']],
])('a block that is a footprint, with %s', ([, lists, rules]) => {
  expect(brokenBy([BLOCK], lists)).toEqual(rules);
});

test('a wrong list fails only for one footprint, warns for a union or for none, and passes for several', () => {
  const forms = [
    [BLOCK, BLOCK],
    [footprint('footprintunion', BLOCK)],
    undefined,
    [BLOCK, footprint('countrycode', 'is')],
  ];
  expect(forms.map((footprints) => brokenBy(footprints, { '10.8.0.0/16': ['b'] }))).toEqual([
    [NAMED],
    [GAP],
    [GAP],
    [],
  ]);
});
