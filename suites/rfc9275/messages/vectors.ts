import type { Path, Recorder, RequirementId } from '../../../harness/index.ts';
import { misshapen } from '../../../harness/index.ts';
import type { Cell, CostContent, CostType } from '../../rfc7285/index.ts';
import { IDENTIFIER, isIdentifier, judgeSpelling, sameCostType } from '../../rfc7285/index.ts';

export const VECTORS = 'rfc9275/6.5.1/vectors';
export const ELEMENT_NAME = 'rfc9275/6.1/element-name';
export const VECTOR_RULES: RequirementId[] = [VECTORS, ELEMENT_NAME];

export const PATH_VECTOR: CostType = { mode: 'array', metric: 'ane-path' };
/** Before a name, it makes the entity ID of an element in the property part. */
export const EPHEMERAL = '.ane:';

export const isPathVector = (type: CostType): boolean => sameCostType(type, PATH_VECTOR);

export interface Vector {
  /** The same in every answer: the pair, and then its place or the time of its interval. */
  place: string[];
  path: Path;
  names: string[];
}

export interface Vectors {
  vectors: Vector[];
  /** False if one could not be read. */
  complete: boolean;
}

/** Gives the name that was meant, if one can tell. */
function readName(value: unknown, path: Path, recorder: Recorder): string | undefined {
  if (typeof value !== 'string') {
    recorder.fail(VECTORS, () => misshapen(path, value, 'the name of an element'), 'element');
    return typeof value === 'number' ? String(value) : undefined;
  }
  if (isIdentifier(value)) return value;
  judgeSpelling(recorder, ELEMENT_NAME, { what: 'the element name', text: value, path }, IDENTIFIER);
  return value.startsWith(EPHEMERAL) ? value.slice(EPHEMERAL.length) : value;
}

function intervalsOf(cell: Cell): Cell[] {
  if (!Array.isArray(cell.value) || !cell.value.every(Array.isArray)) return [cell];
  return cell.value.map((value, at) => ({ ...cell, path: [...cell.path, at], value }));
}

/** Whether the costs are known to be of other types only. */
export function hasNoVectorType({ mode, arrays, extended = [] }: CostContent): boolean {
  return (mode !== undefined || arrays !== undefined) && !extended.some(({ type }) => isPathVector(type));
}

/** Judges the vectors among some costs. With `mayBeCalendars`, no request says how deep the names lie. */
export function readVectors(costs: CostContent, recorder: Recorder, mayBeCalendars = false): Vectors {
  const vectors: Vector[] = [];
  let complete = costs.extended !== undefined && !costs.loss && !costs.damage;
  for (const { key, cells = [] } of costs.extended?.filter(({ type }) => isPathVector(type)) ?? []) {
    for (const { src, dst, path, value } of mayBeCalendars ? cells.flatMap(intervalsOf) : cells) {
      if (!Array.isArray(value)) {
        recorder.fail(VECTORS, () => misshapen(path, value, 'an array of element names'));
        complete = false;
        continue;
      }
      const names = value.flatMap((name, at) => readName(name, [...path, at], recorder) ?? []);
      complete &&= names.length === value.length;
      vectors.push({ place: [src, dst, ...key], path, names });
    }
  }
  if (vectors.length > 0) recorder.pass(VECTORS);
  if (vectors.some(({ names }) => names.length > 0)) recorder.pass(ELEMENT_NAME);
  return { vectors, complete };
}
