// Measures what the generated changes find, with the fixed checks left out. Usage: fuzz.js [faults|lawful|speed] [pattern] [seeds]

import { run } from '../harness/run.ts';
import { optionsFor } from '../library/options.ts';
import { faults, variants } from '../reference/rfcs.ts';
import { type ServerOptions, startServer } from '../reference/server.ts';
import type { Result } from '../schemas/result.ts';
import { allChecks, suites } from '../suites/index.ts';

const [part, pattern = '', seedCount] = process.argv.slice(2);
const PATCHES = 'patch consistency';
const generated = allChecks.filter(({ property }) => property);
const patches = generated.filter(({ property }) => property?.name === PATCHES);
const upTo = (count: number): number[] => Array.from({ length: count }, (_, at) => at + 1);

/** With `untilFound`, the run ends at its first failure, which is reported only once it is shrunk. */
const onStreams = faults.filter(({ fuzz: kind, breaks }) => kind && !breaks[0]?.startsWith('rfc9569'));

async function fuzz(server: ServerOptions, seed: number, chosen = patches, untilFound = false): Promise<Result> {
  const { url, driverUrl, close } = await startServer(server);
  const stop = new AbortController();
  const options = optionsFor(url, { driver: driverUrl, seed, timeout: untilFound ? 0.2 : 10 });
  let shrinking = false;
  const onProgress = ({ activity }: { activity: string }): void => {
    if (untilFound && shrinking && !activity.startsWith('shrinking')) stop.abort();
    shrinking ||= activity.startsWith('shrinking');
  };
  return run(suites, { ...options, direct: true, signal: stop.signal, onProgress }, chosen).finally(close);
}

async function measureFaults(): Promise<void> {
  const seeds = upTo(Number(seedCount ?? 20));
  console.log('fault                        found   most changes   mean cases until found');
  for (const fault of onStreams.filter(({ name }) => new RegExp(pattern).test(name))) {
    const found: { steps: number; cases: number }[] = [];
    const queue = [...seeds];
    const work = async (): Promise<void> => {
      for (let seed = queue.shift(); seed; seed = queue.shift()) {
        const { requirements, exercised } = await fuzz({ faults: [fault.name] }, seed, patches, true);
        const [first] = requirements.flatMap(({ id, findings }) =>
          fault.breaks.some((each) => each === id) ? findings.flatMap((finding) => finding.case ?? []) : [],
        );
        if (first) found.push({ steps: first.steps, cases: exercised?.cases[PATCHES] ?? 0 });
      }
    };
    await Promise.all([work(), work()]);
    const [most, mean] = [
      Math.max(...found.map(({ steps }) => steps)),
      found.reduce((sum, { cases }) => sum + cases, 0) / found.length,
    ];
    console.log(
      `${fault.name.padEnd(28)} ${`${found.length}/${seeds.length}`.padEnd(7)} ${String(most).padEnd(14)} ${mean.toFixed(1)}${fault.fuzz === 'sometimes' ? '  (now and then)' : ''}`,
    );
  }
}

/** Each seed takes the next server in turn: the clean one, and then each variant. */
async function measureLawful(): Promise<void> {
  const servers = [[], ...variants.map(({ name }) => [name])].filter((names) => new RegExp(pattern).test(names.join()));
  const seeds = upTo(Number(seedCount ?? 200));
  let alarms = 0;
  const queue = [...seeds];
  const work = async (): Promise<void> => {
    for (let seed = queue.shift(); seed; seed = queue.shift()) {
      const names = seed > servers.length && seed % 2 === 0 ? servers[0] : servers[(seed - 1) % servers.length];
      const { requirements } = await fuzz({ variants: names }, seed, generated);
      const bad = requirements.filter(({ status }) => status === 'fail' || status === 'error');
      alarms += Number(bad.length > 0);
      for (const { id, findings, reason } of bad)
        console.log(
          `seed ${seed} on ${names?.join() || 'clean'}: ${id}: ${findings[0]?.message ?? reason} ${findings[0]?.case?.words ?? ''}`,
        );
    }
  };
  await Promise.all([work(), work()]);
  console.log(`${alarms} of ${seeds.length} seeds found anything on a lawful server`);
}

async function measureSpeed(): Promise<void> {
  const { exercised, durationMs } = await fuzz({}, 1);
  const {
    'both maps': _a,
    'the network map alone': _b,
    'with no wait': hurried = 0,
    ...kinds
  } = exercised?.changes ?? {};
  const changes = Object.values(kinds).reduce((sum, count) => sum + count, 0);
  console.log(
    `${changes} changes, ${changes - hurried} verified one by one, in ${durationMs} ms: ${Math.round(((changes - hurried) * 1000) / durationMs)} a second`,
  );
}

if (!part || part === 'speed') await measureSpeed();
if (!part || part === 'faults') await measureFaults();
if (!part || part === 'lawful') await measureLawful();
