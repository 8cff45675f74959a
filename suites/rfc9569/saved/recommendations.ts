// What a summary shows by itself about the edge that it recommends.
import type { Answer, Recorder, RequirementId } from '../../../harness/index.ts';
import type { SavedAnswer, SavedSession } from '../../../harness/saved/index.ts';
import { covers, nameOfEdge, type Told } from '../messages/summary.ts';
import { type TipsContent, tips } from '../resources/tips.ts';

const path = '/tips-view-summary/updates-graph-summary/start-edge-rec';

/** `mayHoldVersion` is false for a client that is known to have given no tag. */
export function judgeEdge(told: Told, mayHoldVersion: boolean, rule: RequirementId, recorder: Recorder): void {
  const { start, end } = told;
  const { from, to } = told.edge ?? {};
  if (start === undefined || end === undefined || from === undefined || to === undefined) return;
  const recommends = `a view of the versions ${start} to ${end} recommends ${nameOfEdge({ from, to })}`;
  if (from > 0 && !mayHoldVersion) {
    recorder.fail(rule, { message: `for no tag, ${recommends}`, expected: 'a snapshot', path });
  } else if (from === end && [end, end + 1].includes(to)) {
    const message = `the recommended edge leads from version ${from} to itself`;
    recorder.that('rfc9569/6.2/no-edge-to-itself', from !== to, { message, path });
  } else {
    const message = `${recommends}, which does not lie in that window`;
    recorder.that(rule, covers({ start, end }, { from, to }), { message, path });
  }
}

export function judgeOpened({ resource, content, input, message }: SavedAnswer, session: SavedSession): void {
  if (!resource.is(tips) || content.damage) return;
  // On a stream, the summary is one of a view that is already open.
  const mayHoldVersion = !input || input.tag !== undefined || message.saved.isEvent === true;
  const rule = mayHoldVersion ? 'rfc9569/6.2/edge-for-tag' : 'rfc9569/6.2/latest-snapshot';
  judgeEdge(content as Answer<TipsContent>, mayHoldVersion, rule, session.recorderFor(message));
}
