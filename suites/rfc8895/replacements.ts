import type { Context } from '../../harness/checks/context.ts';
import { Follower, type Round } from '../../harness/following/follower.ts';
import type { UpdateStream } from '../../harness/streams/update-stream.ts';
import { gapFlaw } from './changes/blame.ts';

/** Holds the first data of some substreams against what their resources answer. */
export async function compareReplacements(
  stream: UpdateStream,
  ids: string[],
  context: Context,
): Promise<Round<string>> {
  const follower = new Follower(context);
  follower.follow(stream, ({ id }) => (ids.includes(id) ? '' : undefined));
  for (const question of follower.questions)
    question.fresh = await context.data.sample(question.resource, question.input);
  return follower.converge();
}

export function judgeReplacements({ current, behind, undecided }: Round<string>, { expect, clock }: Context): void {
  for (const each of behind) {
    expect
      .rule(each.gap.kind === 'dependent tag' ? 'rfc8895/9.2/timely-dependents' : expect.id)
      .fail(gapFlaw(each, clock.timeoutText));
  }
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
