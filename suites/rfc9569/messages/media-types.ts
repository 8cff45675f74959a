import { STREAM_MEDIA } from '../../rfc8895/index.ts';

export const TIPS_MEDIA = { tips: 'application/alto-tips+json', params: 'application/alto-tipsparams+json' } as const;

export const { mergePatch: MERGE_PATCH, jsonPatch: JSON_PATCH } = STREAM_MEDIA;
