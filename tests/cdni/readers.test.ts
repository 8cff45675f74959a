import { expect, test } from 'vitest';
import { fingerprintOf, Observations, OverLimit, Recorder } from '../../harness/index.ts';
import { advertisement } from '../../suites/rfc9241/index.ts';
import { footprintDomains } from '../../suites/rfc9241/messages/entities.ts';
import { contentOf, footprint, messageOf, modes, read } from './messages.ts';

const VALUE = 'rfc9241/3.6/footprint-value';
const USUAL = 'rfc9241/3.6/usual-footprint-value';
const SHAPE = 'rfc9241/3.6/footprints';
const FORMAT = 'rfc9241/3.6/format';
const CAPABILITY = 'rfc9241/3.6/capability-value';

const failuresOf = (object) => read(messageOf([object])).failed;

test.for([
  [footprint('asn', 'as0', 'as4294967295'), []],
  [footprint('asn', 'as4294967296'), [VALUE]],
  [footprint('asn', 'AS64500'), [VALUE]],
  [footprint('asn', 64500), [VALUE]],
  [footprint('asn', 'as064500'), [USUAL]],
  [footprint('asn'), [USUAL]],
  [footprint('countrycode', 'zz'), []],
  [footprint('countrycode', 'NZ'), [VALUE]],
  [footprint('countrycode', 'nzl'), [VALUE]],
  [footprint('subdivisioncode', 'no-03', 'se-k'), []],
  [footprint('subdivisioncode', 'au-TAS'), [USUAL]],
  [footprint('subdivisioncode', 'AU-tas'), [VALUE]],
  [footprint('subdivisioncode', 'au-tasm'), [VALUE]],
  [footprint('ipv4cidr', '10.0.0.1'), [VALUE]],
  [footprint('ipv4cidr', '2001:db8::/32'), [VALUE]],
  [footprint('ipv6cidr', '2001:DB8::/32'), ['rfc7285/10.4.4/prefix-spelling']],
  [footprint('IPv4CIDR', '10.0.0.0/8'), [SHAPE]],
  [footprint('constructor', { any: 'thing' }), ['rfc9241/3.6/known-footprint-type']],
  [footprint('footprintunion', footprint('asn', 'as1'), footprint('countrycode', 'is')), []],
  [footprint('footprintunion', footprint('asn', '1')), [VALUE]],
  [footprint('footprintunion', 'as1'), [VALUE]],
  [footprint('footprintunion', footprint('footprintunion', footprint('asn', 'as1'))), [VALUE]],
  [footprint('footprintunion', footprint('altopid', 'coast')), ['rfc9241/4.1/map-tag']],
  [{ 'footprint-type': 'asn' }, [SHAPE]],
  ['as64500', [SHAPE]],
])('the footprint %j breaks %j', ([given, rules]) => {
  expect(failuresOf(modes(['DNS-I'], [given]))).toEqual(rules);
});

test.for([
  ['FCI.Metadata', { metadata: [], extra: 1 }, []],
  ['FCI.DeliveryProtocol', { 'delivery-protocols': ['gopher/0'] }, []],
  ['FCI.Logging', { 'record-type': 'mine' }, []],
  ['__proto__', 17, []],
  ['FCI.DeliveryProtocol', ['http/1.1'], [CAPABILITY]],
  ['FCI.DeliveryProtocol', { 'acquisition-protocols': ['http/1.1'] }, [CAPABILITY]],
  ['FCI.Metadata', { metadata: [1] }, [CAPABILITY]],
  ['FCI.Metadata', null, [CAPABILITY]],
  ['FCI.Logging', { 'record-type': ['mine'] }, [CAPABILITY]],
  ['FCI.Logging', { 'record-type': 'mine', fields: 's-sid' }, [CAPABILITY]],
  ['FCI.Metadata', undefined, [FORMAT]],
  [null, {}, [FORMAT]],
])('the capability %j with %j breaks %j', ([type, value, rules]) => {
  expect(failuresOf({ 'capability-type': type, 'capability-value': value })).toEqual(rules);
});

test('a tag has to be one object with both members, and each key stands once', () => {
  const withTag = (vtag) => read(messageOf([], { vtag })).failed;
  expect(withTag(undefined)).toEqual(['rfc9241/3.6/vtag']);
  expect(withTag({ tag: '7' })).toEqual(['rfc7285/10.3/version-tag']);
  expect(withTag([{ 'resource-id': 'edge', tag: '7' }])).toEqual(['rfc7285/10.3/version-tag']);
  const twice = JSON.stringify(messageOf([modes([])])).replace('"redirection-modes":[]', '$&,$&');
  expect(read(twice).failed).toEqual(['rfc7285/8.2/unique-keys']);
});

test('a whole message needs its list, and the part that a patch has touched does not', () => {
  const message = { ...messageOf([]), 'cdni-advertisement': {} };
  const observations = new Observations();
  advertisement.read(message, { recorder: new Recorder(observations, 'edge') });
  expect([read(message).failed, observations.failed()]).toEqual([[FORMAT], []]);
});

test('the meaning is the same however objects are split, ordered, repeated or spelt', () => {
  const here = [footprint('ipv6cidr', '2001:db8:a::/48', '2001:db8:b::/48')];
  const merged = contentOf([modes(['DNS-I', 'HTTP-I'], here), modes(['DNS-R'])]);
  const split = contentOf([
    modes(['DNS-R'], null),
    modes(['DNS-R'], []),
    modes(['HTTP-I'], [...here, ...here]),
    modes(['DNS-I'], [footprint('ipv6cidr', '2001:db8:b:0::/48')]),
    modes(['DNS-I'], [footprint('ipv6cidr', '2001:db8:a::/48')]),
  ]);
  expect(advertisement.differs(merged, split)).toBeUndefined();
  expect(fingerprintOf(advertisement, split)).toBe(fingerprintOf(advertisement, merged));
  expect(advertisement.differs(merged, contentOf([modes(['DNS-I', 'HTTP-I'], here)]))).toMatchObject({
    expected: 'FCI.RedirectionMode DNS-R with no footprint',
    actual: undefined,
  });
});

test('a small message that stands for too many pairs is refused', () => {
  const many = Array.from({ length: 2300 }, (_, at) => `as${at}`);
  expect(() => contentOf([modes(many, [footprint('asn', ...many)])])).toThrow(OverLimit);
});

test('entities have one spelling, but for the case of a subdivision', () => {
  const canonical = (id) => {
    const [type, identifier] = id.split(':');
    return footprintDomains.find((each) => each.type === type).canonical(identifier);
  };
  const malformed = ['asn:64500', 'asn:AS64500', 'asn:as064500', 'asn:as4294967296', 'countrycode:NZ'];
  expect(malformed.filter(canonical)).toEqual([]);
  expect(['asn:as64500', 'countrycode:nz', 'subdivisioncode:AU-TAS'].map(canonical)).toEqual([
    'as64500',
    'nz',
    'au-tas',
  ]);
});
