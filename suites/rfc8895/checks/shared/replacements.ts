import type { Behind, Context, Flaw, Followed, Mismatch, Round } from '../../../../harness/index.ts';
import { Follower, flawOf, show } from '../../../../harness/index.ts';
import type { UpdateStream } from '../../streams/update-stream.ts';

const TIMELY = 'rfc8895/9.2/timely-dependents';

/** Holds the first data of some substreams against what their resources answer. A difference would break one of `rules`. */
export async function compareReplacements(
  stream: UpdateStream,
  ids: string[],
  context: Context,
  rules = [context.expect.id],
): Promise<Round<string>> {
  const follower = new Follower(context);
  follower.follow(stream, ({ id }) => (ids.includes(id) ? '' : undefined));
  for (const query of follower.queries) query.fresh = await context.data.sample(query.resource, query.input);
  const isKnown = ({ mismatch: { kind } }: Behind<string>): boolean => {
    if (kind === 'no data' && stream.isMidEvent) return false;
    return stream.knownFailure(...(kind === 'dependent tag' ? ([TIMELY] as const) : rules)) !== undefined;
  };
  return follower.converge((behind) => behind.every(isKnown));
}

export function judgeReplacements({ current, behind, undecided }: Round<string>, { expect, clock }: Context): void {
  // Where the wait was cut short, the rule has its finding.
  for (const each of behind.filter(({ cutShortMs }) => cutShortMs === undefined))
    expect
      .rule(each.mismatch.kind === 'dependent tag' ? TIMELY : expect.id)
      .fail(mismatchFlaw(each, clock.timeoutText));
  for (const { reason } of undecided) expect.untested(reason);
  if (current.length > 0) expect.pass();
}

export async function expectReplacements(
  stream: UpdateStream,
  ids: string[],
  context: Context,
): Promise<Round<string>> {
  const round = await compareReplacements(stream, ids, context);
  judgeReplacements(round, context);
  return round;
}

export function mismatchFlaw(
  { feed, copy, mismatch }: Followed<unknown> & { mismatch: Mismatch },
  waited: string,
): Flaw {
  const evidence = feed.evidenceAt(copy.lastEvent, copy.id);
  const name = show(copy.resource.id);
  if (mismatch.kind === 'no data')
    return {
      message: `no data for ${name} came within ${waited}; ${feed.whatCame()}`,
      expected: 'a full replacement',
      evidence,
    };
  if (mismatch.kind === 'unreadable') {
    const message = `the copy of ${name} is no message of the type ${copy.resource.mediaType}, although the resource answers with one`;
    return {
      message,
      expected: 'what the resource answers',
      actual: show(copy.json ?? copy.lastEvent?.text),
      evidence,
    };
  }
  return { ...flawOf(mismatch, `after ${waited}, the copy of ${name} still differs from a fresh answer`), evidence };
}
