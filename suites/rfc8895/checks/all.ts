import { changeChecks } from './changes/checks.ts';
import { unseenChecks } from './changes/unseen.ts';
import { closingChecks } from './control/closing.ts';
import { controlErrorChecks } from './control/errors.ts';
import { modelChecks } from './control/model.ts';
import { controlChecks } from './control/requests.ts';
import { uriChecks } from './control/uris.ts';
import { entryChecks } from './entry.ts';
import { openingChecks } from './opening.ts';
import { openingErrorChecks } from './opening-errors.ts';
import { tagChecks } from './tags.ts';
import { transportChecks } from './transport.ts';

/** The keep-alive wait and the longest chains of requests come first, so that they run beside the other streams. */
export const checks = [
  ...transportChecks,
  ...entryChecks,
  ...controlErrorChecks,
  ...openingChecks,
  ...tagChecks,
  ...openingErrorChecks,
  ...controlChecks,
  ...closingChecks,
  ...uriChecks,
  ...modelChecks,
  ...changeChecks,
  ...unseenChecks,
];
