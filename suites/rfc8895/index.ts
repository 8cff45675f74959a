import { fuzzChecks } from './changes/fuzz.ts';
import { changeChecks } from './changes/levels.ts';
import { unseenChecks } from './changes/unseen.ts';
import { closingChecks } from './control/closing.ts';
import { controlErrorChecks } from './control/errors.ts';
import { modelChecks } from './control/model.ts';
import { controlChecks } from './control/requests.ts';
import { uriChecks } from './control/uris.ts';
import { entryChecks } from './entry.ts';
import { openingChecks } from './opening.ts';
import { openingErrorChecks } from './opening-errors.ts';
import { transportChecks } from './transport.ts';

/** The keep-alive check comes first, so that its wait runs beside all the others. */
export const rfc8895 = [
  ...transportChecks,
  ...entryChecks,
  ...openingChecks,
  ...openingErrorChecks,
  ...controlChecks,
  ...controlErrorChecks,
  ...closingChecks,
  ...uriChecks,
  ...modelChecks,
  ...changeChecks,
  ...fuzzChecks,
  ...unseenChecks,
];
