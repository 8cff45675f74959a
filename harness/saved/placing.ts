// Finds the place of each flaw in its file, and drops those that come only from what an example leaves out.
import { pointer } from '../json/values.ts';
import type { Found } from './findings.ts';
import type { SavedMessage } from './message.ts';
import type { Document } from './text/documents.ts';
import { locate, type Spot, waysTo } from './text/locate.ts';
import type { Position } from './text/passage.ts';

export type Placed = Found & Position;

interface Place extends Spot {
  document: Document;
  /** The pointer within the document. */
  path: string;
}

const firstStepOf = (path: string): string => waysTo(path).at(-2) ?? '';

/** In a multipart body, a path can start with a step that names the part. The part that has most of it is meant. */
function placesIn({ documents, saved }: SavedMessage, paths: string[]): (path: string) => Place | undefined {
  const readingsOf = (path: string, { head }: Document): string[] =>
    head === undefined ? [path] : [path, path.slice(firstStepOf(path).length)];
  const finders = documents
    .filter(({ tooLarge }) => !tooLarge)
    .map((document) => {
      const text = document.text ?? saved.content.text.slice(document.start, document.end);
      const wanted = paths.flatMap((path) => readingsOf(path, document));
      return { document, find: locate(text, wanted) };
    });
  return (whole) => {
    const places = finders.flatMap(({ document, find }) =>
      readingsOf(whole, document).map((path) => ({ ...find(path), document, path })),
    );
    const score = ({ document, path, reached }: Place): number =>
      reached.length + (path !== whole && document.head?.includes(firstStepOf(whole).slice(1)) ? 1000 : 0);
    return places.reduce((best, place) => (score(place) > score(best as Place) ? place : best), places[0]);
  };
}

interface Gaps {
  /** The values that are left out, the objects and arrays that are cut, and all that holds either. */
  values: Set<string>;
  cut: Set<string>;
  around: Set<string>;
}

function gapsOf({ omissions }: Document): Gaps {
  const paths = omissions.map(({ path }) => pointer(path));
  const values = paths.filter((_, at) => omissions[at]?.isValue);
  return { values: new Set(values), cut: new Set(paths), around: new Set(paths.flatMap(waysTo)) };
}

/** Whether the flaw could be gone, if we had the text in full and with its brackets in place. */
function comesFromGap({ document, path, reached, value }: Place, gaps: Gaps, { saved }: SavedMessage): boolean {
  if (reached !== path) return gaps.cut.has(reached) || Boolean(document.unbalanced);
  const shortened = saved.origin === 'example' && /\.{3}|…/.test(`${path} ${typeof value === 'string' ? value : ''}`);
  return shortened || gaps.around.has(path) || waysTo(path).some((way) => gaps.values.has(way));
}

export function place(message: SavedMessage, all: Found[]): Placed[] {
  const { start, content, typeLine = start } = message.saved;
  const paths = all.flatMap(({ flaw }) => flaw.path ?? []);
  const placeOf = paths.length > 0 ? placesIn(message, paths) : undefined;
  const gaps = new Map(placeOf && message.documents.map((document) => [document, gapsOf(document)]));
  const syntaxRules = new Set(all.filter(({ offset }) => offset !== undefined).map(({ rule }) => rule));
  const positionOf = ({ rule, flaw, inHead, offset }: Found): Position | undefined => {
    if (offset !== undefined) return content.positionAt(offset);
    if (inHead) return typeLine.positionAt(0);
    const found = flaw.path === undefined ? undefined : placeOf?.(flaw.path);
    // The reader's own word on a fault of syntax has no place, and ours has.
    if (!found) return syntaxRules.has(rule) ? undefined : start.positionAt(0);
    if (comesFromGap(found, gaps.get(found.document) as Gaps, message)) return undefined;
    return content.positionAt(found.document.start + found.offset);
  };
  const seen = new Set<string>();
  return all.flatMap((found) => {
    const position = positionOf(found);
    const key = JSON.stringify([found.rule, found.flaw.message, position]);
    if (!position || seen.has(key)) return [];
    seen.add(key);
    return [{ ...found, ...position }];
  });
}
