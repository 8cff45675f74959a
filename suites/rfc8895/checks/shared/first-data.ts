import { type Context, type RequirementId, show, type Untested } from '../../../../harness/index.ts';
import { heldInBuffer, whatCame } from '../../streams/buffering.ts';
import type { UpdateStream } from '../../streams/update-stream.ts';

export function hasData(stream: UpdateStream, ...ids: string[]): boolean {
  return ids.every((id) => stream.copy(id).events > 0);
}

/** Finds out why no data came for a substream. If nothing else explains it, `rule` fails. */
export function noData(stream: UpdateStream, id: string, rule: RequirementId, { expect, clock }: Context): Untested {
  const cause = heldInBuffer(stream, clock) ?? stream.strayData;
  if (cause) return cause;
  return expect.of(stream, rule).fatal({
    message: `no data for ${show(stream.copy(id).resource.id)} came within ${clock.timeoutText}; ${whatCame(stream)}`,
    expected: 'a full replacement',
  });
}

/** Waits for the first data of some substreams. Its absence is charged to `rule`. */
export async function expectData(
  stream: UpdateStream,
  ids: string[],
  rule: RequirementId,
  context: Context,
): Promise<void> {
  if (await stream.untilDue([rule], () => hasData(stream, ...ids))) return;
  throw stream.knownFailure(rule) ?? noData(stream, ids.find((id) => !hasData(stream, id)) as string, rule, context);
}
