import type { Answer, Content, Context, Flaw, JsonObject, Random, Resource } from '../../../../harness/index.ts';
import {
  Denied,
  flawOf,
  ifRefused,
  intact,
  member,
  pointer,
  Refused,
  show,
  stringsIn,
  Unreadable,
  withMember,
} from '../../../../harness/index.ts';
import { isMap } from '../../messages/network-map.ts';
import type { MapResource } from '../../resources/network-map.ts';

/** Lists of prefixes are compared as sets, which would hide one that was added once for each repeat. */
function doubledPrefixes(twin: Content, answer: Content, what: string): Flaw | undefined {
  if (!isMap(twin) || !isMap(answer)) return undefined;
  for (const [pid, group] of answer.map.groups) {
    for (const [type, prefixes] of group) {
      const expected = twin.map.groups.get(pid)?.get(type) ?? [];
      if (prefixes.length <= expected.length) continue;
      const path = pointer(['network-map', pid, type]);
      return { message: `${what}: ${path} has prefixes twice`, expected: show(expected), actual: show(prefixes), path };
    }
  }
  return undefined;
}

/** For a `catch`: says in a refusal what was special about the request. */
export function refusedWith(what: string): (error: unknown) => never {
  return ifRefused(({ flaw, status }) => new Refused({ ...flaw, message: `${what}, ${flaw.message}` }, status));
}

/** For a `catch`, where the refusal is the concern of another check. */
export function ignoringRefusal(error: unknown): undefined {
  if (error instanceof Refused) return undefined;
  throw error;
}

/** Sends `plain` and then `varied`, and expects the same data. `what` says how they differ. */
export async function expectAlike(
  resource: Resource,
  { plain, varied, what }: { plain: JsonObject; varied: JsonObject; what: string },
  { expect, data, answers }: Context,
): Promise<Answer> {
  const twin: Answer = await data.current(resource, plain).catch(async (error) => {
    // With no answers to compare, a refusal still shows.
    if (error instanceof Unreadable) await answers.ask(resource, varied).catch(refusedWith(what));
    throw error;
  });
  const answer: Answer = await answers
    .ask(resource, varied, twin.repeatsKeys ? {} : { repeatedKey: expect.id })
    .catch(refusedWith(what));
  const lost = [twin, answer].find(({ damage, loss }) => damage && loss);
  if (lost) throw lost.damage;
  const difference = resource.kind.differs(twin, answer);
  const flaw = difference ? flawOf(difference, `${what}, the answer changes`) : doubledPrefixes(twin, answer, what);
  data.align(twin, answer);
  if (flaw) expect.of(answer).fail(flaw);
  else if (!resource.kind.isEmpty(twin)) expect.of(answer).pass();
  else expect.untested('The answers that we compared were empty.');
  return answer;
}

/** Repeats the first element next to itself, and then the whole list. */
export async function expectRepeatsIgnored(
  resource: Resource,
  plain: JsonObject,
  path: string[],
  context: Context,
): Promise<void> {
  const list = stringsIn(member(plain, ...path));
  if (list.length === 0) return context.expect.untested(`We found nothing to put in "${path.at(-1)}".`);
  const what = `with repeats in "${path.at(-1)}"`;
  const varied = withMember(plain, path, [list[0], ...list, ...list]);
  try {
    await expectAlike(resource, { plain, varied, what }, context);
  } catch (error) {
    const { answers, clock, expect } = context;
    if (!(error instanceof Refused || error instanceof Denied || error === answers.limits.get(resource)?.cause))
      throw error;
    // The list is also longer than before, so one repeat in a short list tells which was refused.
    clock.signal.throwIfAborted();
    const [once, twice] = [1, 2].map((count) => withMember(plain, path, Array(count).fill(list[0])));
    await expectAlike(resource, { plain: once as JsonObject, varied: twice as JsonObject, what }, context);
    if (error instanceof Refused) answers.failRefusal(resource, error, varied, twice);
    else expect.untested((error as Error).message);
  }
}

/** Valid names that are not taken. Two of them are found on every JavaScript object, whatever it holds. */
export function unusedNames(taken: { has: (name: string) => boolean }, random: Random): string[] {
  return [`unknown-${random.word()}`, ...['constructor', '__proto__'].filter((name) => !taken.has(name))];
}

/** A server can refuse, as the client's mistake, an address type that the maps behind a resource do not use. */
export async function isLawfulRefusal(
  error: unknown,
  family: string,
  maps: MapResource[],
  { data }: Context,
): Promise<boolean> {
  if (!(error instanceof Refused) || Math.floor((error.status ?? 0) / 100) !== 4) return false;
  const answers = await Promise.all(maps.map(async (map) => intact(await data.sample(map))));
  return maps.length === 0 || answers.some((answer) => !answer.map.families.some((used) => used === family));
}
