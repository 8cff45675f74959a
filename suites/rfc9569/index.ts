import type { Suite } from '../../harness/index.ts';
import { errorDialects } from '../rfc7285/index.ts';
import { changeChecks } from './checks/changes/checks.ts';
import { edgeChecks } from './checks/edges.ts';
import { entryChecks } from './checks/entry.ts';
import { graphChecks } from './checks/graph.ts';
import { nextEdgeChecks } from './checks/next-edge.ts';
import { streamChecks } from './checks/on-streams.ts';
import { openingErrorChecks } from './checks/opening-errors.ts';
import { OPEN_ERRORS } from './messages/errors.ts';
import { requirements } from './requirements/all.ts';
import { titles } from './requirements/titles.ts';
import { tips } from './resources/tips.ts';

export const rfc9569: Suite = {
  requirements,
  titles,
  kinds: [tips],
  checks: [
    ...entryChecks,
    ...graphChecks,
    ...openingErrorChecks,
    ...nextEdgeChecks,
    ...edgeChecks,
    ...changeChecks,
    ...streamChecks,
  ],
  amendments: [errorDialects.with({ kind: tips, dialect: OPEN_ERRORS })],
  loadSaved: () => import('./saved/index.ts'),
};
