export const STREAM_MEDIA = {
  stream: 'text/event-stream',
  params: 'application/alto-updatestreamparams+json',
  control: 'application/alto-updatestreamcontrol+json',
  mergePatch: 'application/merge-patch+json',
  jsonPatch: 'application/json-patch+json',
} as const;

export const MULTIPART = 'multipart/related';
