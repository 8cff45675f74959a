import type { Result } from '../schemas/result.ts';
import { tool } from '../schemas/tool.ts';
import { announceFailures } from './checks/announce.ts';
import type { Check } from './checks/check.ts';
import type { Session } from './checks/context.ts';
import { isChosen, runChecks } from './checks/runner.ts';
import { assertListed, isChosenResource, selectionOf, wasObserved } from './checks/selection.ts';
import { StreamRoom } from './checks/stream-room.ts';
import { checksOf, protocolOf, type Suite } from './checks/suite.ts';
import { Tally } from './checks/tally.ts';
import { discover } from './discovery/crawl.ts';
import { guessCapabilities } from './discovery/guess-capabilities.ts';
import { unusableInputs } from './discovery/inputs.ts';
import { awaitStart, ROOT } from './discovery/root.ts';
import { Client } from './http/client.ts';
import { withoutSecrets } from './http/secrets.ts';
import { Answers } from './resources/answers.ts';
import type { Protocol } from './resources/protocol.ts';
import { References } from './resources/references.ts';
import { Samples } from './resources/samples.ts';
import { nothingTested, resourcesOf, shownByReplay } from './result.ts';
import { Clock } from './runtime/clock.ts';
import { accessOf, type Options } from './runtime/options.ts';
import { gated } from './verdicts/gate.ts';
import { Observations } from './verdicts/observations.ts';
import { Aborted, OverLimit, Untested } from './verdicts/outcomes.ts';
import type { RequirementId } from './verdicts/requirement.ts';
import { verdictOn } from './verdicts/verdict.ts';

type Basics = Pick<Session, 'options' | 'clock' | 'client' | 'observations' | 'levelOf'>;

async function openSession(protocol: Protocol, basics: Basics): Promise<Session> {
  const { options, clock, client, observations } = basics;
  announceFailures(basics);
  await awaitStart(protocol, options, client, clock);
  const site = await discover(protocol, options, client, observations);
  if (site.partial instanceof OverLimit) clock.incomplete.add(site.partial.message);
  assertListed(site, options);
  await guessCapabilities(site, client);
  for (const warning of unusableInputs(site, options.inputs)) clock.warn(warning);
  const answers = new Answers(client, observations);
  const made = new Map<object, unknown>();
  const session: Session = {
    ...basics,
    site,
    answers,
    references: new References(answers),
    samples: new Samples(answers, options, clock),
    room: new StreamRoom(options.concurrency),
    tally: new Tally(),
    report: () => {},
    shared(make) {
      if (!made.has(make)) made.set(make, make(session));
      return made.get(make) as ReturnType<typeof make>;
    },
  };
  return session;
}

/** Stops the clock at an interrupt and at --max-time. The function returned cancels that. */
function limitTime(clock: Clock, { signal, maxTimeMs }: Options): () => void {
  const interrupt = (): unknown => clock.stop('The run was interrupted.');
  signal?.addEventListener('abort', interrupt);
  if (signal?.aborted) interrupt();
  const cancel =
    maxTimeMs && clock.after(maxTimeMs, () => clock.stop(`The run reached --max-time (${maxTimeMs / 1000} s).`));
  return () => {
    signal?.removeEventListener('abort', interrupt);
    if (cancel) cancel();
  };
}

/** Judges the server at `options.url`. Whatever the server does, this gives a result. */
export async function run(
  suites: readonly Suite[],
  options: Options,
  checks: readonly Check[] = checksOf(suites),
): Promise<Result> {
  const startedAt = new Date().toISOString();
  const start = performance.now();
  const protocol = protocolOf(suites);
  const catalogue = suites.flatMap((suite) => suite.requirements);
  const levels = new Map(catalogue.map(({ id, level }) => [id, level]));
  const clock = new Clock(options.timeoutMs);
  const client = new Client(options, clock, protocol.http);
  const observations = new Observations();
  const cancelLimits = limitTime(clock, options);
  const fromSuites: Partial<Result> = {};
  let session: Session | undefined;
  let aborted: Result['aborted'];
  let tried = new Set<RequirementId>();
  try {
    session = await openSession(protocol, { options, clock, client, observations, levelOf: (id) => levels.get(id) });
    for (const suite of suites) Object.assign(fromSuites, await suite.beforeChecks?.(session));
    tried = await runChecks(checks, session);
    for (const suite of options.replay ? [] : suites)
      for (const reason of suite.shortfalls?.(session) ?? []) clock.incomplete.add(reason);
  } catch (error) {
    if (!(error instanceof Aborted || error instanceof Untested)) throw error;
    aborted = { message: error.message, hint: error instanceof Aborted ? error.hint : 'The root IRD cannot be read.' };
    // Whatever answered is not known to be an ALTO server, so it has earned no pass.
    observations.forgetPasses();
    for (const { id } of catalogue) observations.gap(id, ROOT, 'There was nothing to judge.');
  } finally {
    cancelLimits();
    for (const suite of suites) Object.assign(fromSuites, session && (await suite.cleanUp?.(session)));
    await client.close();
  }
  const byResource = options.resources !== undefined && !aborted;
  if (byResource) observations.keepResources((name) => isChosenResource(name, options));
  const chosen = catalogue
    .filter(({ id }) => isChosen(id, options))
    .filter(({ id }) => !byResource || tried.has(id) || wasObserved(observations.of(id)));
  const verdicts = chosen.map((requirement) => verdictOn(requirement, observations.of(requirement.id)));
  const requirements = options.replay ? shownByReplay(options.replay, checks, verdicts, session?.tally) : verdicts;
  if (options.replay && session && !session.site.find(options.replay.resource)) {
    clock.incomplete.add(`The case is about ${options.replay.resource}, which this server does not list.`);
  }
  if (!aborted && nothingTested(requirements)) clock.incomplete.add('None of the chosen requirements could be tested.');
  const exercised = session?.tally.exercised;
  const result: Omit<Result, 'gate'> = {
    format: 1,
    tool,
    target: { url: options.url, ...(options.name !== undefined && { name: options.name }) },
    seed: options.seed,
    startedAt,
    durationMs: Math.round(performance.now() - start),
    access: accessOf(options),
    selection: options.replay
      ? { only: requirements.map(({ id }) => id), skip: options.skip, replay: true }
      : selectionOf(options),
    incomplete: aborted ? [aborted.message] : [...clock.incomplete].slice(0, 100),
    ...(clock.warnings.size > 0 && { warnings: [...clock.warnings].slice(0, 100) }),
    ...(aborted && { aborted }),
    requests: client.requests,
    ...(client.httpVersion && { httpVersion: client.httpVersion }),
    resources: session ? resourcesOf(session, catalogue) : [],
    requirements,
    ...(exercised && { exercised }),
    ...fromSuites,
  };
  return gated(withoutSecrets(result, options), options);
}
