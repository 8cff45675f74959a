import { isIPv4, isIPv6 } from 'node:net';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  formatAddress,
  isCanonical,
  makePrefix,
  parseAddress,
  parsePrefix,
  prefixesBetween,
} from '../../harness/addresses/ip.ts';
import { PrefixTable } from '../../harness/addresses/prefix-table.ts';

const seeded = { seed: 1, numRuns: 500 };

test.for(['0xc0.0.2.1', '192.0.2', '192.0.02.1', '256.0.0.1', ' 1.2.3.4', '1.2.3.4\n', ''])(
  '%j is no IPv4 address',
  (text) => {
    expect(parseAddress('ipv4', text)).toBeUndefined();
  },
);

test('we take the same texts for addresses as Node does', () => {
  const pieces = fc.array(fc.constantFrom('0', '1', 'f', 'ff', '255', '00000', '1.2.3.4', ':', ':', '::', '.', 'g'), {
    maxLength: 16,
  });
  const text = fc.oneof(
    pieces.map((each) => each.join('')),
    fc.ipV4(),
    fc.ipV4Extended(),
    fc.ipV6(),
  );
  fc.assert(
    fc.property(text, (each) => {
      expect(parseAddress('ipv4', each) !== undefined).toBe(isIPv4(each));
      expect(parseAddress('ipv6', each) !== undefined).toBe(isIPv6(each));
    }),
    { ...seeded, numRuns: 3000 },
  );
});

test('IPv6 is spelt as the URL standard spells it, and reads back', () => {
  const groups = fc.array(fc.oneof(fc.constant(0), fc.nat(0xffff)), { minLength: 8, maxLength: 8 });
  fc.assert(
    fc.property(groups, (numbers) => {
      const long = numbers.map((number) => number.toString(16).padStart(4, '0')).join(':');
      const value = parseAddress('ipv6', long.toUpperCase());
      const short = formatAddress('ipv6', value);
      expect(`[${short}]`).toBe(new URL(`http://[${long}]`).hostname);
      expect(parseAddress('ipv6', short)).toBe(value);
      expect(isCanonical('ipv6', long, value)).toBe(long === short);
    }),
    seeded,
  );
});

test('host bits make a prefix valid and not canonical, and a dotted tail is canonical', () => {
  expect(parsePrefix('ipv4', '192.0.2.7/24')).toMatchObject({ text: '192.0.2.0/24', canonical: false });
  expect(parsePrefix('ipv6', '::ffff:192.0.2.0/120')).toMatchObject({ text: '::ffff:c000:200/120', canonical: true });
  expect(['1.2.3.4', '1.2.3.4/33', '1.2.3.4/-1', '1.2.3.4/'].map((text) => parsePrefix('ipv4', text))).toEqual(
    Array(4).fill(undefined),
  );
});

test('lookups, gaps and overlaps equal those of a table of every address', () => {
  // Prefixes of at most six bits, so that 64 addresses stand for all.
  const prefix = fc.record({ top: fc.nat(63), length: fc.nat(6), pid: fc.constantFrom('a', 'b', 'c') });
  fc.assert(
    fc.property(fc.array(prefix, { maxLength: 12 }), (drawn) => {
      const owned = drawn.map(({ top, length, pid }) => ({
        ...makePrefix('ipv4', BigInt((top >> (6 - length)) << (6 - length)) << 26n, length),
        pid,
      }));
      const table = new PrefixTable('ipv4', [...owned]);
      const uncovered = table.gaps().flatMap(({ first, end }) => [...prefixesBetween('ipv4', first, end)]);
      for (let top = 0n; top < 64n; top++) {
        const holds = ({ first, length }) => first >> BigInt(32 - length) === (top << 26n) >> BigInt(32 - length);
        const longest = Math.max(...owned.filter(holds).map(({ length }) => length));
        const pids = (list) => list.map(({ pid }) => pid).sort();
        expect(pids(table.lookup((top << 26n) + 5n))).toEqual(
          pids(owned.filter((each) => holds(each) && each.length === longest)),
        );
        expect(uncovered.filter(holds)).toHaveLength(owned.some(holds) ? 0 : 1);
      }
      const shared = owned.filter((one) => owned.some((other) => other.text === one.text && other.pid !== one.pid));
      expect(new Set([...table.overlaps()].map((each) => each.prefix))).toEqual(
        new Set(shared.map(({ text }) => text)),
      );
    }),
    { ...seeded, numRuns: 150 },
  );
});
