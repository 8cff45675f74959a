// Runs the checks of a run on saved messages. Whatever a check would have to ask a server for leaves it untested.
import type { Check } from '../checks/check.ts';
import type { Context } from '../checks/context.ts';
import type { JsonObject } from '../json/values.ts';
import type { Answer } from '../resources/answers.ts';
import { readableTags, type VersionTag } from '../resources/content.ts';
import type { Resource } from '../resources/resource.ts';
import type { Site } from '../resources/site.ts';
import type { Options } from '../runtime/options.ts';
import { Untested, unlessUntested } from '../verdicts/outcomes.ts';
import { Recorder } from '../verdicts/recorder.ts';
import type { RequirementId } from '../verdicts/requirement.ts';
import type { SavedAnswer } from './rules.ts';
import type { SavedSession } from './session.ts';

const NEEDS_SERVER = new Untested('It needs a server.');

/** Using any other member than the given ones ends the check. */
function only<T extends object>(members: Partial<T>): T {
  return new Proxy(members, {
    get(given, name) {
      if (name in given) return Reflect.get(given, name);
      throw NEEDS_SERVER;
    },
  }) as T;
}

/** For a check that reads only the IRDs. */
export async function checkSite({ rule, scope, run }: Check, site: Site, { findings }: SavedSession): Promise<void> {
  for (const { name, subject } of scope.subjects(site, {} as Options)) {
    const expect = new Recorder(findings, name).rule(rule);
    await unlessUntested(() => run(subject, only<Context>({ site, expect })));
  }
}

/** `named` is the tag that an answer gives for the resource. */
type VersionFinder = (wanted: Resource, named?: VersionTag) => SavedAnswer | undefined;

const NEVER_ABORTED = new AbortController().signal;

/** A context in which the only data is this answer, and the very versions of other resources that it names. */
export function contextFor(
  answer: SavedAnswer,
  rule: RequirementId,
  session: SavedSession,
  versionOf: VersionFinder = (_, named) => named && session.versionNamed(named),
): Context {
  const { resource, content, message, input = {} } = answer;
  const sample = async (wanted: Resource, request?: JsonObject): Promise<Answer> => {
    if (wanted === resource && request === (resource.accepts ? input : undefined)) return content;
    const named = readableTags(content).find(({ resourceId }) => resourceId === wanted.id);
    const version = !request && wanted !== resource ? versionOf(wanted, named) : undefined;
    if (version?.resource.kind !== wanted.kind) throw NEEDS_SERVER;
    return version.content;
  };
  const data = { sample, current: sample, tagged: sample, align() {}, outOfStep: false };
  return only<Context>({
    site: resource.site,
    clock: only<Context['clock']>({ signal: NEVER_ABORTED }),
    expect: session.recorderFor(message, resource.id).rule(rule),
    data: only(data) as unknown as Context['data'],
    answers: only({ ask: sample, need: sample }) as unknown as Context['answers'],
    async valid(wanted, changes) {
      if (wanted !== resource || changes) throw NEEDS_SERVER;
      return input;
    },
  });
}

const subjectsBySite = new WeakMap<Site, Map<Check, Map<unknown, unknown[]>>>();

/** Those that are the resource, or a pair of it and something else. */
function subjectsAbout(resource: Resource, check: Check): unknown[] {
  const known = subjectsBySite.get(resource.site) ?? new Map<Check, Map<unknown, unknown[]>>();
  subjectsBySite.set(resource.site, known);
  if (!known.has(check)) {
    const byResource = new Map<unknown, unknown[]>();
    for (const { subject } of check.scope.subjects(resource.site, {} as Options)) {
      const [about] = [subject].flat();
      if (!byResource.get(about)?.push(subject)) byResource.set(about, [subject]);
    }
    known.set(check, byResource);
  }
  return known.get(check)?.get(resource) ?? [];
}

/** Runs the fixed checks of these rules that are about the resource of the answer. */
export async function checkAnswer(
  rules: RequirementId[],
  answer: SavedAnswer,
  session: SavedSession,
  versionOf?: VersionFinder,
): Promise<void> {
  for (const check of session.setup.checks) {
    if (!rules.includes(check.rule) || check.property || check.streams || check.needs || check.phase) continue;
    for (const subject of subjectsAbout(answer.resource, check))
      await unlessUntested(() => check.run(subject, contextFor(answer, check.rule, session, versionOf)));
  }
}

/** For checks of which tags an answer has. Any saved version shows that a resource which it does not name has one. */
export function checkTags(rules: RequirementId[], answer: SavedAnswer, session: SavedSession): Promise<void> {
  return checkAnswer(rules, answer, session, (wanted, named) =>
    named ? session.versionNamed(named) : session.versions.get(wanted.id)?.values().next().value,
  );
}
