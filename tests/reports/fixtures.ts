import { hasPrefix, linkTo, NEEDS_CHANGE } from '../../harness/verdicts/requirement.ts';
import type { Exchange, Finding, Gate, RequirementResult, Result, TimelineEntry } from '../../schemas/result.ts';
import { catalogue } from '../../suites/index.ts';

export const TARGET = 'http://127.0.0.1:8080/directory';
export const MUST = 'rfc7285/11.2.3.6/known-pids';
export const SHOULD = 'rfc7285/10.4.4/prefix-spelling';
export const MAY = 'rfc7285/8.5.2/syntax-error-text';
export const STREAM = 'rfc8895/6.7.1/dependency-order';

/** Changes to the requirements, by ID prefix. */
export type Edits = Record<string, Partial<RequirementResult>>;

export function gate(exitCode: Gate['exitCode'], rest: Partial<Gate> = {}): Gate {
  return { failOn: 'must', exitCode, unmet: [], stale: [], ...rest };
}

/** A full run in which every testable requirement passes, but for `edits`. */
export function resultWith(edits: Edits = {}, rest: Partial<Result> = {}): Result {
  const requirements = catalogue.map(({ id, level, subject, summary, testable, reading, reason }) => {
    const base = { id, level, subject, summary, testable, reading, link: linkTo(id), findings: [] };
    const applies = subject === 'server' && level !== 'MAY';
    if (!testable) return { ...base, status: applies ? 'untested' : 'not-applicable', reason } as RequirementResult;
    const edit = Object.entries(edits).findLast(([prefix]) => hasPrefix(id, prefix))?.[1];
    return { ...base, status: 'pass', ...(edit ?? { passedOn: ['my-map'] }) } as RequirementResult;
  });
  return {
    format: 1,
    tool: { name: 'alto-conformance', version: '0.1.0' },
    target: { url: TARGET },
    seed: 4711,
    startedAt: '2026-03-14T09:26:53.000Z',
    durationMs: 8400,
    access: 'driver',
    selection: { only: [], skip: [] },
    incomplete: [],
    requests: 912,
    resources: [
      { id: 'my-map', kind: 'network-map', mediaType: 'application/alto-networkmap+json', url: `${TARGET}/my-map` },
      { id: 'tips', kind: 'unknown', mediaType: 'application/alto-tips+json', url: '', skipped: 'An unknown type.' },
    ],
    requirements,
    gate: gate(0),
    ...rest,
  };
}

export function only(prefix: string, result: Result): Result {
  const requirements = result.requirements.filter(({ id }) => hasPrefix(id, prefix));
  return { ...result, requirements, selection: { only: [prefix], skip: [] } };
}

export function broken(...findings: Partial<Finding>[]): Partial<RequirementResult> {
  const plain = { resource: 'my-map', message: 'it is wrong', count: 1 };
  return { status: 'fail', findings: (findings.length > 0 ? findings : [{}]).map((rest) => ({ ...plain, ...rest })) };
}

export const notOffered: Partial<RequirementResult> = { status: 'not-applicable', reason: 'It has no update stream.' };
export const needsChange: Partial<RequirementResult> = NEEDS_CHANGE;

export const exchange: Exchange = {
  request: { method: 'GET', url: `${TARGET}/costs`, headers: [['Accept', 'application/alto-costmap+json']] },
  response: {
    status: 200,
    headers: [['Content-Type', 'application/alto-costmap+json']],
    body: '{"meta":{"cost-type":{"cost-metric":"routingcost"}},"cost-map":{"a":{"a":0,"ghost":7},"b":{"a":5}}}',
    truncated: false,
  },
  curl: `curl -H 'Accept: application/alto-costmap+json' ${TARGET}/costs`,
};

const PATCH = 'application/merge-patch+json';
export const timeline: TimelineEntry[] = [
  { at: 3, kind: 'control', type: 'application/alto-updatestreamcontrol+json', text: '{"control-uri":"/c/7f3a"}' },
  { at: 4, kind: 'data', substream: 'net', type: 'application/alto-networkmap+json', text: '{"meta":{"vtag":"v1"}}' },
  { at: 6, kind: 'data', substream: 'costs', type: 'application/alto-costmap+json', text: '{"cost-map":{"a":{}}}' },
  { at: 31, kind: 'change', text: 'add PID c' },
  { at: 38, kind: 'data', substream: 'costs', type: PATCH, text: '{"cost-map":{"c":{"a":2}}}', culprit: true },
  { at: 39, kind: 'data', substream: 'net', type: PATCH, text: '{"network-map":{"c":{"ipv4":["192.0.2.0/25"]}}}' },
  { at: 52, kind: 'comment', text: 'keep-alive' },
  { at: 60, kind: 'request', text: '{"remove":[]}' },
  { at: 63, kind: 'end', text: 'The server closed the stream.' },
];

const fuzzCase = {
  format: 1,
  property: 'stream-follows-changes',
  requirement: STREAM,
  resource: 'updates',
  seed: 99,
  words: 'add PID c',
  steps: 1,
  shrunk: true,
  file: 'cases/order.json',
  input: [],
} as const;

/** A failed run with one of everything. */
export function eventful(rest: Partial<Result> = {}): Result {
  const ghost = { resource: 'my-costs', message: 'PID "ghost" is not in my-map', path: '/cost-map/a/ghost', exchange };
  const early = { resource: 'updates', message: 'costs name version v2 before the network map has it', timeline };
  const edits: Edits = {
    [MUST]: broken({ ...ghost, count: 3, expected: 'a or b', actual: 'ghost', examples: ['PID "x" is not in my-map'] }),
    [SHOULD]: broken({ message: '192.0.2.1/24 has host bits set', known: { reason: 'Fixed in the next release' } }),
    [STREAM]: broken({ ...early, exchange, case: fuzzCase }),
    'rfc7285/8.3.5/tls': { status: 'untested', reason: 'The URL is not https.' },
    'rfc7285/11.2.2/complete': { gaps: [{ resource: 'big-map', reason: 'Too large.' }], notes: ['Sampled a tenth.'] },
    'rfc7285/11.5': { status: 'not-applicable', reason: 'It has no endpoint cost resource.' },
    'rfc8895/9.4': needsChange,
  };
  const exercised = { cases: { filters: 40 }, changes: { 'add PID': 12 }, updates: { [PATCH]: 31 }, dropped: 2 };
  return resultWith(edits, { gate: gate(1), exercised, ...rest });
}

export const HOSTILE = [
  '</pre></title></script><script>window.pwned=1</script><img src=x onerror="window.pwned=1">',
  '" autofocus onfocus="window.pwned=1" ]]> <!-- &lt; | \\| `a` ``` [x](javascript:alert(1)) @octocat',
  '# heading \u0000\u001b[31m\u0085\u202e\u2066\ud800\uffff\r',
].join('\n');

/** Every string that a server, a user or an edit by hand can set is hostile. */
export function hostile(): Result {
  const x = HOSTILE;
  const headers: Exchange['request']['headers'] = [[x, x]];
  const finding: Finding = {
    ...{ resource: x, message: x, count: 2, examples: [x], expected: x, actual: x, path: x },
    exchange: {
      request: { method: x, url: x, headers, body: x },
      response: { status: 200, headers, body: JSON.stringify({ [x]: x }), truncated: false },
      curl: x,
    },
    timeline: [{ at: 1, kind: 'data', substream: x, type: x, text: x, culprit: true }],
    case: { ...fuzzCase, property: x, words: x, file: x },
  };
  const remarks = { summary: x, reading: x, passedOn: [x], gaps: [{ resource: x, reason: x }], notes: [x] };
  const edits: Edits = {
    [MUST]: { ...broken(finding, { known: { reason: x } }), ...remarks, link: 'javascript:window.pwned=1' },
    [SHOULD]: { ...broken(finding), id: x },
    [STREAM]: { status: 'untested', reason: x },
  };
  return resultWith(edits, {
    ...{ tool: { name: x, version: x }, target: { url: x, name: x }, startedAt: x, incomplete: [x] },
    selection: { only: [x], skip: [x] },
    resources: [{ id: x, kind: x, mediaType: x, url: 'javascript:window.pwned=1', skipped: x }],
    exercised: { cases: { [x]: 1 }, changes: {}, updates: {}, dropped: 0 },
    dataset: { status: 'fail', reason: x, findings: [finding] },
    unrestored: { reason: x, file: x },
    gate: gate(1, { unmet: [{ prefix: x, reason: x }], stale: [{ id: x, resource: x }] }),
  });
}

/** Three implementations, as at an interop event. */
export function entrants(): Result[] {
  const named = (name: string): Partial<Result> => ({ target: { url: TARGET, name } });
  return [
    resultWith({}, named('Reference')),
    eventful(named('Faulty')),
    resultWith({ rfc8895: notOffered }, { ...named('No streams'), access: 'read-only' }),
  ];
}
