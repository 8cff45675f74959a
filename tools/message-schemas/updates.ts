// Update streams and TIPS.
import {
  anyOf,
  boolean,
  listOf,
  type MessageSchema,
  mapOf,
  nothing,
  object,
  ref,
  someOf,
  string,
  text,
} from './building.ts';

const INPUT = {
  description: 'The request for a resource that takes a POST. The schema of that request applies to it.',
  type: 'object',
};

const streamRequest: MessageSchema = {
  mediaType: 'application/alto-updatestreamparams+json',
  about: 'A request that opens an update stream (RFC 8895, 6.5) or controls one (7.4).',
  body: {
    ...object(
      {},
      {
        add: mapOf(
          ref('resourceId'),
          object({ 'resource-id': string }, { tag: string, 'incremental-changes': boolean, input: INPUT }),
        ),
        remove: listOf(string),
      },
    ),
    anyOf: [
      object({ add: { type: 'object', minProperties: 1 } }, { remove: someOf(true) }),
      object({ remove: true }, { add: { type: 'object', maxProperties: 0 } }),
    ],
  },
};

const controlMessage: MessageSchema = {
  mediaType: 'application/alto-updatestreamcontrol+json',
  about: 'The data of a control event on an update stream (RFC 8895, 5.3).',
  body: object(
    {},
    {
      'control-uri': anyOf({ ...string, format: 'uri-reference' }, nothing),
      started: someOf(string),
      stopped: someOf(string),
      description: string,
    },
  ),
};

const tipsRequest: MessageSchema = {
  mediaType: 'application/alto-tipsparams+json',
  about: 'A request that opens a TIPS view (RFC 9569, 6.1), or asks for its next edge (7.4.1).',
  body: object({ 'resource-id': ref('resourceId') }, { tag: string, input: INPUT }),
};

const SEQUENCE = { type: 'integer', minimum: 0 };

const tipsView: MessageSchema = {
  mediaType: 'application/alto-tips+json',
  about: 'The answer to a request that opens a TIPS view (RFC 9569, 6.2).',
  body: object({
    'tips-view-uri': { ...text('[Hh][Tt][Tt][Pp][Ss]?://[^/?#@]+/[^?#]*'), format: 'uri' },
    'tips-view-summary': object({
      'updates-graph-summary': object({
        'start-seq': { ...SEQUENCE, minimum: 1 },
        'end-seq': { ...SEQUENCE, minimum: 1 },
        'start-edge-rec': object({ 'seq-i': SEQUENCE, 'seq-j': SEQUENCE }),
      }),
    }),
  }),
  unstated: {
    'rfc9569/2.2/sequence-numbers': '"start-seq" is at most "end-seq"',
    'rfc9569/6.2/edge-for-tag': 'the recommended edge lies in the window',
    'rfc9569/6.2/latest-snapshot': 'the recommended edge lies in the window',
  },
};

export const updateSchemas = [streamRequest, controlMessage, tipsRequest, tipsView];
