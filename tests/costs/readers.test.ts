// The parts of RFC 8896 and RFC 9439 that need no server. Every time is given, and none is read from a clock.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { protocolOf } from '../../harness/checks/suite.ts';
import { Site } from '../../harness/index.ts';
import { BUILT_IN } from '../../reference/data/built-in.ts';
import { suites } from '../../suites/index.ts';
import { editSeries, statesAlong } from '../../suites/rfc7285/index.ts';
import {
  intervalStartingAt,
  intervalsDuring,
  mostLeftMs,
  parseFixdate,
  spanOf,
} from '../../suites/rfc8896/messages/time.ts';
import { percentileIn, withoutStatistic } from '../../suites/rfc9439/messages/metrics.ts';

const NOON = Date.UTC(2025, 6, 1, 12);
const HOUR = 3_600_000;
const at = (ms: number): [string, string][] => [['Date', new Date(ms).toUTCString()]];

test('a start time is read only as an IMF-fixdate', () => {
  expect(parseFixdate('Tue, 01 Jul 2025 12:00:00 GMT')).toEqual({ ms: NOON, named: 'Tue', weekday: 'Tue' });
  expect(parseFixdate('Date: Mon, 01 Jul 2025 12:00:00 GMT')).toEqual({ ms: NOON, named: 'Mon', weekday: 'Tue' });
  const others = [
    ...['Tue, 1 Jul 2025 12:00:00 GMT', 'Tue, 01 Jul 2025 12:00:00 UTC', '2025-07-01T12:00:00Z'],
    ...['Tue, 31 Jun 2025 12:00:00 GMT', 'Tue, 01 jul 2025 12:00:00 GMT', 'Tue, 01 Jul 2025 24:00:00 GMT', ''],
  ];
  expect(others.filter(parseFixdate)).toEqual([]);
});

test('the current intervals follow the Date header, and both count near a boundary', () => {
  const timing = { startMs: NOON, intervalMs: HOUR, intervals: 4, rounds: 2 };
  const current = (ms: number) => intervalsDuring(timing, spanOf(at(ms), 0, 0));
  expect(current(NOON + 1.5 * HOUR)).toEqual([1]);
  expect(current(NOON + 2 * HOUR + 1000)).toEqual([1, 2]);
  expect(current(NOON + 4 * HOUR - 1000)).toEqual([3, 0]);
  expect(current(NOON + 6.5 * HOUR)).toEqual([2]);
  expect([current(NOON - 60_000), current(NOON + 8 * HOUR + 60_000)]).toEqual([[], []]);
});

test('with no Date header, our own clock can be five minutes off', () => {
  expect(spanOf([], 10, NOON)).toEqual({ fromMs: NOON - 300_010, toMs: NOON + 300_010 });
});

test('with no Date header, a calendar of seconds is not awaited for minutes', () => {
  const timing = { startMs: NOON, intervalMs: 1000, intervals: 4, rounds: 1 };
  expect(mostLeftMs(timing, spanOf([], 0, NOON))).toBe(6000);
  expect(mostLeftMs(timing, spanOf(at(NOON + 3000), 0))).toBe(3000);
  expect(mostLeftMs(timing, spanOf(at(NOON - 60_000), 0))).toBe(66_000);
});

test('intervals of two calendars are matched only where they line up and the rounds last', () => {
  const timing = { startMs: NOON, intervalMs: HOUR, intervals: 4, rounds: 2 };
  const found = [-1, 0, 0.5, 3, 5, 8].map((hours) => intervalStartingAt(timing, NOON + hours * HOUR));
  expect(found).toEqual([undefined, 0, undefined, 3, 1, undefined]);
});

test('a percentile is a JSON number from 0 to 100', () => {
  expect(['p0', 'p99.9', 'p1e1', 'p100'].map(percentileIn)).toEqual([0, 99.9, 10, 100]);
  expect(['p101', 'p100.5', 'p05', 'p.5', 'p', 'p-1', 'P5'].filter((text) => percentileIn(text) !== undefined)).toEqual(
    [],
  );
});

test('a statistic is split off a registered metric, and only a decimal percentile off a private one', () => {
  const metrics = ['delay-ow:p99.9', 'routingcost:avg', 'owdelay:min', 'priv:a:min', 'priv:a:p9.5', 'priv:p9.5'];
  expect(metrics.map(withoutStatistic)).toEqual([
    'delay-ow',
    'routingcost',
    'owdelay:min',
    'priv:a:min',
    'priv:a',
    'priv:p9.5',
  ]);
});

test('generated changes keep the value rules of the metric that they change', () => {
  const site = new Site(protocolOf(suites));
  const { regions } = BUILT_IN.maps;
  const unlawful = (metric: string): number[] =>
    fc
      .sample(editSeries(fc, regions, [metric], site), { seed: 1, numRuns: 12, unbiased: true })
      .flatMap((edits) => statesAlong([regions], edits))
      .flatMap(({ costs }) => Object.values(costs[metric]).flatMap(Object.values))
      .filter((value) => value < 0 || !Number.isInteger(value));
  expect(unlawful('hopcount')).toEqual([]);
  expect(unlawful('routingcost')).toContain(-3);
});
