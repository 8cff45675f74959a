// Runs the checks of a run on saved messages. Whatever a check would have to ask a server for leaves it untested.
import type { Check } from '../checks/check.ts';
import type { Context } from '../checks/context.ts';
import type { JsonObject } from '../json/values.ts';
import type { Answer } from '../resources/answers.ts';
import { readableTags } from '../resources/content.ts';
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

/** A context in which the only data is this answer, and the very versions of other resources that it names. */
export function contextFor(answer: SavedAnswer, rule: RequirementId, session: SavedSession): Context {
  const { resource, content, message, input = {} } = answer;
  const sample = async (wanted: Resource, request?: JsonObject): Promise<Answer> => {
    if (wanted === resource && request === (resource.accepts ? input : undefined)) return content;
    const named = readableTags(content).find(({ resourceId }) => resourceId === wanted.id);
    const version = named && !request && wanted !== resource ? session.versionNamed(named) : undefined;
    if (version?.resource.kind !== wanted.kind) throw NEEDS_SERVER;
    return version.content;
  };
  const data = { sample, current: sample, tagged: sample, align() {}, outOfStep: false };
  return only<Context>({
    site: resource.site,
    expect: session.recorderFor(message, resource.id).rule(rule),
    data: only(data) as unknown as Context['data'],
    answers: only({ ask: sample, need: sample }) as unknown as Context['answers'],
    async valid(wanted, changes) {
      if (wanted !== resource || changes) throw NEEDS_SERVER;
      return input;
    },
  });
}

const subjectsBySite = new WeakMap<Site, Map<Check, Set<unknown>>>();

function isSubject(resource: Resource, check: Check): boolean {
  const known = subjectsBySite.get(resource.site) ?? new Map<Check, Set<unknown>>();
  subjectsBySite.set(resource.site, known);
  if (!known.has(check))
    known.set(check, new Set(check.scope.subjects(resource.site, {} as Options).map(({ subject }) => subject)));
  return Boolean(known.get(check)?.has(resource));
}

/** Runs the fixed checks of these rules that are about the resource of the answer. */
export async function checkAnswer(rules: RequirementId[], answer: SavedAnswer, session: SavedSession): Promise<void> {
  for (const check of session.setup.checks) {
    if (!rules.includes(check.rule) || check.property || check.streams || check.needs || check.phase) continue;
    if (!isSubject(answer.resource, check)) continue;
    await unlessUntested(() => check.run(answer.resource, contextFor(answer, check.rule, session)));
  }
}
