import type { Version } from '../../core/versions.ts';
import type { Dict } from '../../data/json.ts';
import type { Patch } from '../../rfc8895/index.ts';
import { type Edge, endOf, type Item, tagOf, type View, versionAt } from './view.ts';

export interface Summary {
  'start-seq': number;
  'end-seq': number;
  'start-edge-rec': { 'seq-i': number; 'seq-j': number };
}

export function patchTypesOf({ service, resource }: View): string[] {
  return service.carries.get(resource.id) ?? [];
}

/** A patch in the first announced type that can express the change, or else a full replacement. */
export function updateItem(
  view: View,
  before: Version,
  after: Version,
  diff: (type: string, before: Dict, after: Dict) => Patch | undefined,
): Item {
  for (const type of after.multipart ? [] : patchTypesOf(view)) {
    const patch = diff(type, before.message, after.message);
    if (patch) return { type, body: JSON.stringify(patch) };
  }
  return after;
}

/** The window has every snapshot and every shortcut. */
export function itemAt(
  view: View,
  { from, to }: Edge,
  shortcut: (before: Version, after: Version) => Item,
): Item | undefined {
  const target = versionAt(view, to);
  if (from === 0) return target;
  const source = versionAt(view, from);
  if (!source || !target || to <= from) return undefined;
  return to === from + 1 ? view.steps[from - view.start] : shortcut(source, target);
}

/** A client with a version of the window goes on from there, and any other starts with the latest snapshot. */
export function recommend(view: View, tag: string | undefined): Edge {
  const at =
    tag === undefined || view.resource.service.accepts
      ? -1
      : view.versions.findLastIndex((each) => tagOf(each) === tag);
  return at < 0 ? { from: 0, to: endOf(view) } : { from: view.start + at, to: view.start + at + 1 };
}

export function summaryOf(view: View, { from, to }: Edge): Summary {
  return { 'start-seq': view.start, 'end-seq': endOf(view), 'start-edge-rec': { 'seq-i': from, 'seq-j': to } };
}
