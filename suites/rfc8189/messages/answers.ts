import type { Reading, Recorder, RequirementId } from '../../../harness/index.ts';
import { Blocked, isObject, member, misshapen, pointer, show } from '../../../harness/index.ts';
import type { Cell, CostArrays, CostForm, CostSeries, CostType, Meta } from '../../rfc7285/index.ts';
import { nameOf, readSeries, sameCostType, UNREADABLE } from '../../rfc7285/index.ts';
import { typesIn } from './requests.ts';

const ARRAYS = 'rfc8189/4.1.2/arrays';
const EMPTY_TYPE = 'rfc8189/4.1.3/empty-cost-type';
const REPEATS_TYPES = 'rfc8189/4.1.3/repeats-types';
export const FORMAT_RULES: RequirementId[] = [ARRAYS, EMPTY_TYPE, REPEATS_TYPES];

/** Gives a failure only for another list of types, after which nobody knows what the places mean. */
export function judgeTypes(meta: Meta, asked: CostType[], recorder: Recorder): Blocked | undefined {
  const single = meta.optional('cost-type');
  const listed = meta.optional('multi-cost-types');
  if (single instanceof Blocked) return undefined;
  recorder.that(EMPTY_TYPE, isObject(single) && Object.keys(single).length === 0, () => ({
    message: `/meta/cost-type is ${single === undefined ? 'missing' : 'not an empty object'} in a multi-cost answer`,
    expected: '{}',
    actual: show(single),
    path: '/meta/cost-type',
  }));
  const types = typesIn(listed);
  if (!types) {
    recorder.fail(
      REPEATS_TYPES,
      misshapen(['meta', 'multi-cost-types'], listed, 'the list of cost types of the request'),
    );
    return undefined;
  }
  if (types.length === asked.length && types.every((type, at) => sameCostType(type, asked[at] as CostType))) {
    recorder.pass(REPEATS_TYPES);
    return undefined;
  }
  return recorder.fatal(REPEATS_TYPES, {
    message: 'the answer has other cost types than the request, or another order',
    expected: asked.map(nameOf).join(', '),
    actual: types.map(nameOf).join(', '),
    path: '/meta/multi-cost-types',
  });
}

/** Takes each pair's array apart. A place that holds null gets no cell. */
export function placesIn(cells: Cell[], count: number, recorder: Recorder): { places: Cell[][]; loss?: Blocked } {
  const places = Array.from({ length: count }, (): Cell[] => []);
  let loss: Blocked | undefined;
  for (const cell of cells) {
    const { value, path } = cell;
    const fits = Array.isArray(value) && value.length === count;
    if (!fits) {
      loss = recorder.fatal(ARRAYS, () => ({
        message: `${pointer(path)} is ${Array.isArray(value) ? `an array of length ${value.length}` : 'no array'}`,
        expected: `an array of length ${count}, with null for a missing cost`,
        actual: show(value),
        path: pointer(path),
      }));
    }
    for (const [at, place] of places.entries()) {
      const held = fits ? value[at] : UNREADABLE;
      if (held !== null) place.push({ ...cell, path: [...path, at], value: held });
    }
  }
  if (cells.length > 0 && !loss) recorder.pass(ARRAYS);
  return { places, loss };
}

export function multiCostForm(reading: Reading): CostForm | undefined {
  const { input, recorder } = reading;
  const types = typesIn(member(input, 'multi-cost-types'));
  if (!types) return undefined;
  return {
    judgeTypes: (meta) => judgeTypes(meta, types, recorder),
    read(cells): CostArrays {
      const { places, loss } = placesIn(cells, types.length, recorder);
      const series = types.map((type, at): CostSeries => readSeries(places[at] as Cell[], type, [`${at}`], reading));
      return { series, find: ([at]) => series[Number(at)], loss };
    },
  };
}
