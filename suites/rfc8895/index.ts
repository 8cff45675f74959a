import type { Suite } from '../../harness/index.ts';
import { checks } from './checks/all.ts';
import { requirements } from './requirements/all.ts';
import { titles } from './requirements/titles.ts';
import { multipart } from './resources/multipart.ts';
import { updateStream } from './resources/update-stream.ts';

export const rfc8895: Suite = { requirements, titles, kinds: [updateStream, multipart], checks };
