import type { BaseProtocol } from '../../harness/index.ts';
import { carriesError } from './messages/errors.ts';
import { MEDIA } from './messages/media-types.ts';
import { directoryKind } from './resources/directory.ts';
import { unknownKind } from './resources/unknown.ts';

export const protocol: BaseProtocol = {
  http: {
    rules: {
      http: 'rfc7285/8.3/http',
      tls: 'rfc7285/8.3.5/tls',
      digest: 'rfc7285/8.3.5/digest',
      overload: 'rfc7285/8.5.3/overload',
      seeOther: 'rfc7285/8.3.3/see-other',
    },
    errorType: MEDIA.error,
  },
  rules: {
    directory: 'rfc7285/9.2/directory',
    entry: 'rfc7285/9.2.2/entry',
    uri: 'rfc7285/9.2.2/uri',
    accepts: 'rfc7285/9.2.2/accepts',
    mediaType: 'rfc7285/8.3.3/media-type',
    servesGet: 'rfc7285/9.2.2/serves-get',
    servesPost: 'rfc7285/9.2.2/serves-post',
  },
  directory: directoryKind,
  unknown: unknownKind,
  carriesError,
};
