import type { JsonObject } from '../../../../harness/index.ts';
import stateSchema from '../../../../schemas/state.schema.json' with { type: 'json' };
import type { MapState } from '../../../../schemas/state.ts';
import { type Edit, simplerSeries, withPlainerNames, wordsFor } from '../../../rfc7285/index.ts';

/** All that it takes to run a series of changes again. */
export interface Series {
  map: string;
  start: MapState;
  /** Changes that are made to `start` before the clients start. */
  before?: Edit[];
  edits: Edit[];
  /** After how many changes one more client joins. */
  joinAfter: number;
  substreams: { resource: string; input?: JsonObject }[];
}

const FEW = 3;

const edits = {
  type: 'array',
  items: { type: 'object', required: ['kind'], properties: { kind: { type: 'string' } } },
};
export const SERIES_SCHEMA = {
  type: 'object',
  required: ['map', 'start', 'edits', 'joinAfter', 'substreams'],
  definitions: stateSchema.definitions,
  properties: {
    map: { type: 'string' },
    start: { $ref: '#/definitions/map' },
    edits,
    before: edits,
    joinAfter: { type: 'integer' },
    substreams: {
      type: 'array',
      minItems: 1,
      items: { type: 'object', required: ['resource'], properties: { resource: { type: 'string' } } },
    },
  },
};

export function* simpler(series: Series): Generator<Series> {
  const { edits, substreams, joinAfter, before = [] } = series;
  for (const fewer of simplerSeries(edits))
    yield { ...series, edits: fewer, joinAfter: Math.min(joinAfter, fewer.length - 1) };
  // Where every change is needed, the early ones can still become part of the state that the case starts from.
  for (let cut = edits.length - 1; edits.length > FEW && cut > 0; cut--) {
    yield { ...series, before: [...before, ...edits.slice(0, cut)], edits: edits.slice(cut), joinAfter: 0 };
  }
  // A change in the middle can be needed only for what it leaves behind, such as a name.
  for (const at of edits.length > FEW ? edits.keys() : []) {
    yield { ...series, before: [...before, edits[at] as Edit], edits: edits.toSpliced(at, 1), joinAfter: 0 };
  }
  for (const at of before.keys()) yield { ...series, before: before.toSpliced(at, 1) };
  for (const at of substreams.length > 1 ? substreams.keys() : [])
    yield { ...series, substreams: substreams.toSpliced(substreams.length - 1 - at, 1) };
  for (const changed of withPlainerNames({ before, edits, substreams }, series.start, [...before, ...edits]))
    yield { ...series, ...changed };
  for (const plainer of simplerSeries(before))
    if (plainer.length === before.length) yield { ...series, before: plainer };
}

export function describeSeries({ before = [], edits }: Series): { words: string; steps: number } {
  const earlier = before.length > 0 ? `before the clients start, ${before.map(wordsFor).join('; ')}; then ` : '';
  return { words: earlier + edits.map(wordsFor).join('; '), steps: edits.length };
}
