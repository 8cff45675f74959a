// The reference server's answers, against values worked out from its built-in state.
import { expect, onTestFinished, test, vi } from 'vitest';
import { ROUTINGCOST, serve } from '../reference/client.ts';

const HOPS = { 'cost-mode': 'numerical', 'cost-metric': 'hopcount' };
const TPUT = { 'cost-mode': 'numerical', 'cost-metric': 'tput' };
const FILTER = 'regions-cost-filter';
const pids = { srcs: ['north'], dsts: ['south', 'campus', 'peer', 'lab'] };

test('a pair is returned if it meets one group of tests on types that need not be returned', async () => {
  const { ask } = await serve();
  const tests = { 'testable-cost-types': [HOPS, ROUTINGCOST], 'or-constraints': [['[0] ge 2', '[1] lt 20'], ['le 1']] };
  const answer = (await ask(FILTER, { 'multi-cost-types': [ROUTINGCOST, HOPS], ...tests, pids })).json();
  expect(answer['cost-map']).toEqual({ north: { south: [10, 2], campus: [2, 1] } });
  expect(answer.meta).toMatchObject({ 'multi-cost-types': [ROUTINGCOST, HOPS] });
  expect(answer.meta['cost-type']).toEqual({});
});

test('a missing cost is null', async () => {
  const { ask } = await serve();
  const endpoints = { srcs: ['ipv4:10.1.0.1'], dsts: ['ipv4:10.1.0.2'] };
  const answer = await ask('performance', { 'multi-cost-types': [TPUT, HOPS], endpoints });
  expect(answer.json()['endpoint-cost-map']).toEqual({ 'ipv4:10.1.0.1': { 'ipv4:10.1.0.2': [null, 0] } });
});

test('a calendar starts at the last full hour, and a stream is told when the next one begins', async () => {
  vi.useFakeTimers({ toFake: ['Date'], now: Date.UTC(2025, 6, 1, 12, 59) });
  onTestFinished(() => void vi.useRealTimers());
  const { ask, open } = await serve();
  const input = {
    'multi-cost-types': [ROUTINGCOST, HOPS],
    calendared: [false, true],
    pids: { ...pids, dsts: ['south'] },
  };
  const startIn = ({ meta }) => meta['calendar-response-attributes'][0]['calendar-start-time'];
  const stream = await open({ costs: { 'resource-id': FILTER, input } });
  const first = (await stream.nextData()).json();
  expect([startIn(first), first['cost-map']]).toEqual([
    'Tue, 01 Jul 2025 12:00:00 GMT',
    { north: { south: [10, [2, 3, 4, 3]] } },
  ]);
  vi.setSystemTime(Date.UTC(2025, 6, 1, 13, 1));
  expect(startIn((await ask(FILTER, input)).json())).toBe('Tue, 01 Jul 2025 13:00:00 GMT');
  expect(startIn((await stream.nextData()).json())).toBe('Tue, 01 Jul 2025 13:00:00 GMT');
});
