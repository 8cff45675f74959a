import { must, NEEDS_CHANGE, notSeen, permission, should } from '../../../harness/index.ts';

export const graphRequirements = [
  must('rfc9569/2.2/sequence-numbers', 'Sequence numbers are integers, and "start-seq" lies from 1 to "end-seq"', {
    reading:
      '7.0 is an integer. The numbers belong to one view, can start anywhere and can pass 2^32. A window of one version is lawful.',
  }),
  must('rfc9569/3.1/path-independent', 'Every path to a version gives one content and one tag', {
    reading:
      'We apply patches to the exact copy and compare by meaning, so an edge can be spelt anew each time, and unknown members do not count. The tags in "dependent-vtags" do. Shortcuts and further snapshots can come and go, but each that is served has to be right. We judge no content of a multipart resource, or of a type that we do not know.',
    unseen: NEEDS_CHANGE,
  }),
  must('rfc9569/3.1/tag-identifies', 'In the view of a GET resource, one tag stands for one content', {
    reading: 'The tag of a version is the "vtag" in its content. A version can have none, and several can share one.',
    unseen: NEEDS_CHANGE,
  }),
  must('rfc9569/3.1/patch-applies', 'Each patch applies to the version that its edge leaves', { unseen: NEEDS_CHANGE }),
  must('rfc9569/3.1/latest-version', 'The latest version of a view equals a fresh answer', {
    reading: 'We compare the data, and ranks by their order.',
  }),
  must('rfc9569/3.1/copy-current', 'A copy that takes each step follows every change of the data', {
    reading:
      'One change can give several versions, several changes can give one, and a version can change nothing. The RFC sets no deadline, so ours is --timeout. A cost that no longer meets a constraint has to leave the copy.',
    unseen: NEEDS_CHANGE,
  }),
  must('rfc9569/3.2/continuity', 'Each step from "start-seq" to "end-seq" exists', {
    keywords: [1, 2],
    reading:
      'No step out of "end-seq" is needed yet. The window can move at any time, so a step that is refused or held fails only if a later summary of the same open view still covers it.',
    unseen: NEEDS_CHANGE,
  }),
  must('rfc9569/3.2/feasibility', 'The snapshot of "start-seq" exists', {
    keywords: [3],
    reading:
      'No other snapshot is needed. A refusal fails only if a later summary of the same open view has the same "start-seq".',
  }),
  must('rfc9569/3.2/right-shift', 'Neither "start-seq" nor "end-seq" ever falls', {
    reading:
      'We compare a summary only with those of the same view that had come before we asked for it. It passes once the window has moved. After a view was closed, any numbers will do.',
    unseen: NEEDS_CHANGE,
  }),
  should('rfc9569/3.2/reopened-view', 'An open request does not give a known view URI with a lower "end-seq"', {
    reading:
      'The view may have been closed and made again under the same URI, so this only warns, and we forget its versions.',
  }),
  permission('rfc9569/4.1/may-close', 'A server can close a view at any time', [1]),
  should('rfc9569/4.1/keeps-polled-views', 'A view stays open while a poll waits on it', {
    keywords: [2],
    reading: 'Closing a view never fails. It warns only if it happens each time that a poll waits.',
    unseen: notSeen('The server held no poll.'),
  }),
];
