// Measures whether one fault hides another. Usage: pairs.js [count] [seed] [pattern of both faults' rules or names]

import { Random } from '../harness/runtime/random.ts';
import { judge } from '../library/index.ts';
import type { Fault } from '../reference/core/fault.ts';
import { faults } from '../reference/rfcs.ts';
import { startServer } from '../reference/server.ts';
import type { Exchange, Finding } from '../schemas/result.ts';

const [count = '300', seed = '1', pattern = ''] = process.argv.slice(2);
const TARGET = 0.95;
/** These take half a minute each, and no other check depends on them. */
const KEEP_ALIVE = 'rfc8895/6.8/keep-alive';

/** The findings of a run, by rule. */
type Failures = Map<string, Finding[]>;

async function failuresOf(chosen: Fault[]): Promise<Failures> {
  const server = await startServer({ faults: chosen.map(({ name }) => name) });
  const onStreams = chosen.some(({ breaks }) => breaks[0]?.startsWith('rfc8895'));
  const driver = chosen.some(({ needsChange }) => needsChange) ? server.driverUrl : undefined;
  const settings = { seed: 1, fuzzRuns: 0, timeout: 1.5, driver, skip: [onStreams ? KEEP_ALIVE : 'rfc8895'] };
  const { requirements } = await judge(server.url, settings).finally(server.close);
  const failed = requirements.filter(({ status }) => status === 'fail' || status === 'error');
  return new Map(failed.map(({ id, findings }) => [id, findings]));
}

async function inTurn<T>(items: T[], work: (item: T) => Promise<void>): Promise<void> {
  const queue = [...items];
  const worker = async (): Promise<void> => {
    for (let item = queue.shift(); item; item = queue.shift()) await work(item);
  };
  await Promise.all([worker(), worker(), worker()]);
}

/** What a server answers to a request, with its own port taken out. A stream counts as its status alone. */
async function answerOf(chosen: Fault[], { method, url, headers, body }: Exchange['request']): Promise<string> {
  const server = await startServer({ faults: chosen.map(({ name }) => name) });
  try {
    const response = await fetch(new URL(new URL(url).pathname, server.url), {
      method,
      headers,
      body,
      redirect: 'manual',
    });
    const labels = [...response.headers].filter(([name]) => name !== 'date' && name !== 'content-length');
    const text =
      response.headers.get('content-type') === 'text/event-stream' ? '' : await response.text().catch(String);
    return `${response.status} ${labels} ${text}`.replaceAll(new URL(server.url).host, '');
  } finally {
    await server.close();
  }
}

/** Whether the other fault wipes this one off the wire, as a dead link does a wrong cost. No client could find it. */
async function isErased(fault: Fault, other: Fault, alone: Failures): Promise<boolean> {
  const findings = alone.get(fault.breaks[0] as string) ?? [];
  const requests = findings.flatMap(({ exchange, timeline }) => (exchange && !timeline ? exchange.request : []));
  for (const request of requests) {
    const [clean, own, others, both] = await Promise.all(
      [[], [fault], [other], [fault, other]].map((chosen) => answerOf(chosen, request)),
    );
    const crashed = both?.startsWith('500') && !own?.startsWith('500') && !others?.startsWith('500');
    if (own === clean || (both !== others && !crashed)) return false;
  }
  return requests.length > 0;
}

const candidates = faults.filter(
  ({ name, breaks, fuzz }) => !fuzz && breaks[0] !== KEEP_ALIVE && new RegExp(pattern).test(`${breaks[0]} ${name}`),
);
const alone = new Map<Fault, Failures>();
await inTurn(candidates, async (fault) => void alone.set(fault, await failuresOf([fault])));

const aloneOf = (fault: Fault): Failures => alone.get(fault) as Failures;
const touchedBy = (fault: Fault): string[] =>
  (aloneOf(fault).get(fault.breaks[0] as string) ?? []).map(({ resource }) => resource);
const pairs = candidates.flatMap((a, at) =>
  candidates
    .slice(at + 1)
    .filter((b) => touchedBy(a).some((id) => touchedBy(b).includes(id)))
    // Where one fault also breaks the rule of the other, finding both would prove nothing.
    .filter((b) => !aloneOf(a).has(b.breaks[0] as string) && !aloneOf(b).has(a.breaks[0] as string))
    .map((b): [Fault, Fault] => [a, b]),
);
for (const fault of candidates) {
  const failed = [...aloneOf(fault).keys()];
  if (!failed.includes(fault.breaks[0] as string)) console.log(`not found alone: ${fault.name}`);
}

const chosen = new Random(Number(seed), 'pairs').some(pairs, Number(count));
const tally = { both: 0, erased: 0, missed: 0, stray: 0 };
await inTurn(chosen, async ([a, b]) => {
  const failures = await failuresOf([a, b]);
  const label = `${a.name} + ${b.name}`;
  const strays = [...failures].filter(([id]) => !aloneOf(a).has(id) && !aloneOf(b).has(id));
  for (const [id, [finding]] of strays)
    console.log(`stray   ${label}: ${id}: ${finding?.resource}: ${finding?.message}`);
  tally.stray += Number(strays.length > 0);
  const unseen = [a, b].filter(({ breaks }) => !failures.has(breaks[0] as string));
  const erased = await Promise.all(unseen.map((fault) => isErased(fault, fault === a ? b : a, aloneOf(fault))));
  const outcome = unseen.length === 0 ? 'both' : erased.every(Boolean) ? 'erased' : 'missed';
  tally[outcome]++;
  if (outcome !== 'both')
    console.log(`${outcome.padEnd(7)} ${label}: no ${unseen.map(({ breaks }) => breaks[0]).join(', no ')}`);
});

const share = tally.both / chosen.length;
console.log(`${chosen.length} of ${pairs.length} pairs of ${candidates.length} faults, seed ${seed}`);
console.log(`both reported: ${tally.both} (${(100 * share).toFixed(1)}%)`);
console.log(`one erased by the other: ${tally.erased}; missed otherwise: ${tally.missed}`);
console.log(`with a failure that neither causes: ${tally.stray}`);
if (share < TARGET || tally.stray > 0) process.exitCode = 1;
