import { MEDIA } from '../messages/media-types.ts';
import { kind } from './kind.ts';

/** Its members are judged by the checks of the IRD. */
export const directoryKind = kind({
  name: 'directory',
  mediaType: MEDIA.directory,
  dataMember: 'resources',
  rules: [],
  read: (message) => ({ data: message, tags: [] }),
});
