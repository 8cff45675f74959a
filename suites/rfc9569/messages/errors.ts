import type { ErrorDialect } from '../../rfc7285/index.ts';

/** For a request that opens a view. */
export const OPEN_ERRORS: ErrorDialect = {
  status: 'rfc9569/6.2/error-status',
  expectedStatus: '400',
  suits: (status) => status === 400,
  excused: [401, 403, 415, 429, 503],
  body: 'rfc9569/6.2/error-body',
  valueNeedsField: 'rfc9569/6.2/value-needs-field',
};

/** For a request to a view. */
export const VIEW_ERRORS: ErrorDialect = {
  status: 'rfc9569/7.2/error-status',
  expectedStatus: 'a 4xx status',
  suits: (status) => status >= 400 && status < 500,
  body: 'rfc9569/7.2/error-body',
  valueNeedsField: 'rfc7285/8.5.2/value-needs-field',
};
