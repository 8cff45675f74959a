export const MEDIA = {
  directory: 'application/alto-directory+json',
  networkMap: 'application/alto-networkmap+json',
  networkFilter: 'application/alto-networkmapfilter+json',
  costMap: 'application/alto-costmap+json',
  costFilter: 'application/alto-costmapfilter+json',
  properties: 'application/alto-endpointprop+json',
  propertyParams: 'application/alto-endpointpropparams+json',
  endpointCosts: 'application/alto-endpointcost+json',
  endpointCostParams: 'application/alto-endpointcostparams+json',
  propertyMap: 'application/alto-propmap+json',
  error: 'application/alto-error+json',
  stream: 'text/event-stream',
  streamParams: 'application/alto-updatestreamparams+json',
  control: 'application/alto-updatestreamcontrol+json',
  mergePatch: 'application/merge-patch+json',
  jsonPatch: 'application/json-patch+json',
} as const;

/** PID names, resource IDs and substream IDs are all spelt alike. */
export function isName(text: string): boolean {
  return /^[\w:@-]{0,64}$/.test(text);
}

export type ErrorCode = 'E_SYNTAX' | 'E_MISSING_FIELD' | 'E_INVALID_FIELD_TYPE' | 'E_INVALID_FIELD_VALUE';

export interface ErrorDetails {
  field?: string;
  /** The value as it was sent. */
  value?: unknown;
  /** Stream control reports a list of IDs where other errors report one string. */
  ids?: string[];
  syntaxError?: string;
}

/** The client's mistake. */
export class AltoError extends Error {
  readonly code: ErrorCode;
  readonly details: ErrorDetails;

  constructor(code: ErrorCode, details: ErrorDetails = {}) {
    super(code);
    this.code = code;
    this.details = details;
  }
}

export function invalidValue(field: string, value: unknown): AltoError {
  return new AltoError('E_INVALID_FIELD_VALUE', { field, value });
}
