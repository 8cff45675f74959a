import { Observations, Recorder, readMessage } from '../../harness/index.ts';
import { advertisement } from '../../suites/rfc9241/index.ts';

export const footprint = (type, ...values) => ({ 'footprint-type': type, 'footprint-value': values });

export const modes = (values, footprints?) => ({
  'capability-type': 'FCI.RedirectionMode',
  'capability-value': { 'redirection-modes': values },
  footprints,
});

export const messageOf = (objects, meta = {}) => ({
  meta: { vtag: { 'resource-id': 'edge', tag: '7' }, ...meta },
  'cdni-advertisement': { 'capabilities-with-footprints': objects },
});

/** Reads a message as a saved one is read, with no IRD. `failed` has the rules that it breaks. */
export function read(message, kind = advertisement, reading = {}) {
  const observations = new Observations();
  const text = typeof message === 'string' ? message : JSON.stringify(message);
  const content = readMessage(kind, Buffer.from(text), { recorder: new Recorder(observations, 'edge'), ...reading });
  return { content, failed: observations.failed().sort() };
}

export const contentOf = (objects) => read(messageOf(objects)).content;
