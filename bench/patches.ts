import { protocolOf } from '../harness/checks/suite.ts';
import { type Directory, Resource } from '../harness/resources/resource.ts';
import { Site } from '../harness/resources/site.ts';
import { Observations } from '../harness/verdicts/observations.ts';
import { Recorder } from '../harness/verdicts/recorder.ts';
import { suites } from '../suites/index.ts';
import { isCosts } from '../suites/rfc7285/messages/costs.ts';
import { MEDIA } from '../suites/rfc7285/messages/media-types.ts';
import { Receiver } from '../suites/rfc8895/events/receiver.ts';
import { EventReader } from '../suites/rfc8895/events/sse.ts';
import { STREAM_MEDIA } from '../suites/rfc8895/resources/media-types.ts';
import { largeState } from './states.ts';

/** Milliseconds to read, apply and judge one-cost patches, half of each type, and then to read the whole copy again. */
export function timePatches(pidCount: number, patchCount: number): number {
  const type = { 'cost-mode': 'numerical', 'cost-metric': 'routingcost' };
  const directory = { url: new URL('http://127.0.0.1/'), json: { meta: { 'cost-types': { n: type } } } } as Directory;
  const site = new Site(protocolOf(suites));
  const resource = new Resource(
    'costs',
    { uri: 'costs', 'media-type': MEDIA.costMap, capabilities: { 'cost-type-names': ['n'] } },
    directory,
    site,
  );
  const capabilities = {
    'incremental-change-media-types': { costs: `${STREAM_MEDIA.mergePatch},${STREAM_MEDIA.jsonPatch}` },
  };
  const service = new Resource('updates', { uri: 'updates', capabilities }, directory, site);
  const observations = new Observations();
  const opened = {
    url: directory.url,
    evidence: { exchange: { request: { method: 'POST', url: '', headers: [] }, curl: '' } },
  };
  const receiver = new Receiver(service, opened, new Recorder(observations, service.id), {
    controlUri: () => {},
    update: () => {},
  });
  const reader = new EventReader();
  const send = (name: string, data: string): void => {
    for (const item of reader.feed(Buffer.from(`event: ${name}\ndata: ${data}\n\n`))) receiver.receive(item, 0);
  };
  const meta = { 'cost-type': type, 'dependent-vtags': [{ 'resource-id': 'large', tag: '1' }] };
  const costs = largeState(pidCount, pidCount).maps.large?.costs?.routingcost;
  receiver.subscribe([{ id: 'c', resource }]);
  send(STREAM_MEDIA.control, '{"control-uri":null}');
  send(`${MEDIA.costMap},c`, JSON.stringify({ meta, 'cost-map': costs }).replaceAll('},', '},\ndata: '));
  const start = performance.now();
  for (let at = 0; at < patchCount; at++) {
    const [src, dst, value] = [`pid${at % pidCount}`, `pid${(at * 7) % pidCount}`, 1000 + at];
    if (at % 2 === 0) send(`${STREAM_MEDIA.mergePatch},c`, JSON.stringify({ 'cost-map': { [src]: { [dst]: value } } }));
    else
      send(`${STREAM_MEDIA.jsonPatch},c`, JSON.stringify([{ op: 'replace', path: `/cost-map/${src}/${dst}`, value }]));
  }
  const { content } = receiver.copy('c');
  const took = performance.now() - start;
  if (!isCosts(content) || content.costs.get('pid1', 'pid7') !== 1001 || observations.failed().length > 0) {
    throw new Error(`The patches went wrong: ${observations.failed()}`);
  }
  return took;
}
