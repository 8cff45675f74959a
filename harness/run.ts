import { catalogue } from '../requirements/catalogue.ts';
import type { FuzzCase, RequirementResult, ResourceResult, Result } from '../schemas/result.ts';
import { Changer } from './changes/changer.ts';
import { judgeDataset } from './changes/dataset.ts';
import type { Check } from './checks/check.ts';
import type { Session } from './checks/context.ts';
import { isChosen, runChecks } from './checks/runner.ts';
import { Clock } from './clock.ts';
import { nothingTested, unreachedEssentials } from './completeness.ts';
import { Tally } from './fuzz/tally.ts';
import { Client } from './http/client.ts';
import { accessOf, type Options } from './options.ts';
import { withoutSecrets } from './secrets.ts';
import { Answers } from './site/answers.ts';
import { discover } from './site/discovery.ts';
import { guessCapabilities } from './site/guessing/capabilities.ts';
import { unusableInputs } from './site/inputs.ts';
import { References } from './site/references.ts';
import { awaitStart } from './site/root.ts';
import { Samples } from './site/samples.ts';
import { Streams, USUAL_STREAMS } from './streams/streams.ts';
import { tool } from './tool.ts';
import { gated } from './verdicts/gate.ts';
import { Ledger } from './verdicts/ledger.ts';
import { Aborted, OverLimit, Untested } from './verdicts/outcomes.ts';
import { verdictOn } from './verdicts/verdict.ts';

async function openSession(options: Options, clock: Clock, client: Client, ledger: Ledger): Promise<Session> {
  await awaitStart(options, client, clock);
  const site = await discover(options, client, ledger);
  if (site.partial instanceof OverLimit) clock.incomplete.add(site.partial.message);
  await guessCapabilities(site, client);
  for (const warning of unusableInputs(site, options.inputs)) clock.warn(warning);
  const answers = new Answers(client, ledger);
  const references = new References(answers);
  const samples = new Samples(site, answers, options, clock);
  const [streams, changer] = [
    new Streams(Math.min(options.concurrency, USUAL_STREAMS)),
    new Changer(options, clock, site, answers),
  ];
  return {
    options,
    clock,
    client,
    ledger,
    site,
    answers,
    references,
    samples,
    streams,
    changer,
    tally: new Tally(),
    report: () => {},
  };
}

function whyNeverOpened(id: string, ledger: Ledger): string | undefined {
  const { passedOn, flaws } = ledger.account('rfc8895/6.1/media-type');
  if (passedOn.has(id) || [...flaws.values()].some(({ resource }) => resource === id)) return undefined;
  return catalogue.flatMap((requirement) => [...(ledger.account(requirement.id).gaps.get(id) ?? [])])[0];
}

function resourcesOf({ site, answers, ledger }: Session): ResourceResult[] {
  return site.resources.map(({ id, kind, mediaType, location }) => {
    const unserved = answers.served.has(id) ? undefined : answers.missed.get(id);
    const missed = kind === 'update-stream' ? whyNeverOpened(id, ledger) : unserved;
    const unknown = kind === 'unknown' ? 'It is of a type that RFC 7285 and RFC 8895 do not define.' : undefined;
    const skipped = location instanceof URL ? (missed ?? unknown) : location.message;
    return { id, kind, mediaType, url: location instanceof URL ? location.href : '', ...(skipped && { skipped }) };
  });
}

/** A replay speaks only of the rules that its one case bears on. */
function shownByReplay(
  replay: FuzzCase,
  checks: readonly Check[],
  verdicts: RequirementResult[],
  tally?: Tally,
): RequirementResult[] {
  const { rule, also = [] } = checks.find(({ property }) => property?.name === replay.property) ?? {};
  const ran = tally?.counts.cases[replay.property] !== undefined;
  return verdicts.filter(
    ({ id, status, findings }) =>
      (id === replay.requirement && (ran || status !== 'pass')) ||
      findings.some((finding) => finding.case) ||
      (ran && status !== 'untested' && status !== 'not-applicable' && [rule, ...also].some((each) => each === id)),
  );
}

/** Judges the server at `options.url` by `checks`. Whatever the server does, this gives a result. */
export async function run(checks: readonly Check[], options: Options): Promise<Result> {
  const [startedAt, start] = [new Date().toISOString(), performance.now()];
  const clock = new Clock(options.timeoutMs);
  const client = new Client(options, clock);
  const ledger = new Ledger();
  const interrupt = (): unknown => clock.stop('The run was interrupted.');
  options.signal?.addEventListener('abort', interrupt);
  if (options.signal?.aborted) interrupt();
  const { maxTimeMs } = options;
  const cancel =
    maxTimeMs && clock.after(maxTimeMs, () => clock.stop(`The run reached --max-time (${maxTimeMs / 1000} s).`));
  let session: Session | undefined;
  let aborted: Result['aborted'];
  let dataset: Result['dataset'];
  let unrestored: Result['unrestored'];
  try {
    session = await openSession(options, clock, client, ledger);
    if (options.dataset) dataset = await judgeDataset(options.dataset, session);
    await runChecks(checks, session);
    for (const reason of options.replay ? [] : unreachedEssentials(session)) clock.incomplete.add(reason);
  } catch (error) {
    if (!(error instanceof Aborted || error instanceof Untested)) throw error;
    aborted = { message: error.message, hint: error instanceof Aborted ? error.hint : 'The root IRD cannot be read.' };
    // Whatever answered is not known to be an ALTO server, so it has earned no pass.
    ledger.forgetPasses();
    for (const { id } of catalogue) ledger.gap(id, 'root IRD', 'There was nothing to judge.');
  } finally {
    options.signal?.removeEventListener('abort', interrupt);
    if (cancel) cancel();
    unrestored = await session?.changer.restore();
    await client.close();
  }
  const chosen = catalogue.filter(({ id }) => isChosen(id, options));
  const verdicts = chosen.map((requirement) => verdictOn(requirement, ledger.account(requirement.id)));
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
    selection: { only: options.replay ? requirements.map(({ id }) => id) : options.only, skip: options.skip },
    incomplete: aborted ? [aborted.message] : [...clock.incomplete].slice(0, 100),
    ...(clock.warnings.size > 0 && { warnings: [...clock.warnings].slice(0, 100) }),
    ...(aborted && { aborted }),
    requests: client.requests,
    ...(client.httpVersion && { httpVersion: client.httpVersion }),
    resources: session ? resourcesOf(session) : [],
    requirements,
    ...(exercised && { exercised }),
    ...(dataset && { dataset }),
    ...(unrestored && { unrestored }),
  };
  return gated(withoutSecrets(result, options), options);
}
