import type { Graph, Leg } from '../../schemas/result.ts';
import { clip } from '../model/text.ts';
import type { Detail } from './detail.ts';
import { type Html, html } from './markup.ts';
import { scroller } from './parts.ts';

const COLUMN = 130;
const HEIGHT = 150;
const MIDDLE = HEIGHT / 2;
/** How far from the row of versions the first and the second path bend. */
const BENDS = [-44, 44];
/** Of a longer path, the first leg and the last ones are drawn. */
const MOST_LEGS = 6;

function nameOf({ kind, from, to }: Leg): string {
  if (kind !== 'steps') return kind;
  return to - from === 1 ? 'step' : `${to - from} steps`;
}

function shown(legs: Leg[]): Leg[] {
  return legs.length > MOST_LEGS ? [...legs.slice(0, 1), ...legs.slice(1 - MOST_LEGS)] : legs;
}

/** The versions at which a leg starts or ends stand in a row. One path runs above it, and the other below. */
function drawing({ paths }: Graph): Html {
  const legs = paths.map((path) => shown(path.legs));
  const versions = [...new Set(legs.flat().flatMap(({ from, to }) => [from, to]))].sort((a, b) => a - b);
  const xOf = (seq: number): number => (versions.indexOf(seq) + 0.5) * COLUMN;
  const arc = (leg: Leg, path: number): Html => {
    const [from, to, bend] = [xOf(leg.from), xOf(leg.to), BENDS[path] ?? 0];
    const [rim, top] = [MIDDLE + Math.sign(bend) * 14, MIDDLE + bend * 1.2];
    const tip = `M${to - 5} ${rim + Math.sign(bend) * 8}L${to} ${rim}L${to + 5} ${rim + Math.sign(bend) * 8}`;
    return html`<g class="path-${path + 1}"><path d="M${from} ${rim}C${from} ${top} ${to} ${top} ${to} ${rim}"/>
      <path class="tip" d="${tip}"/><text x="${(from + to) / 2}" y="${MIDDLE + bend * 1.3}">${nameOf(leg)}</text></g>`;
  };
  const node = (seq: number): Html =>
    html`<g class="${seq === versions.at(-1) ? 'version culprit' : 'version'}">
      <rect x="${xOf(seq) - 56}" y="${MIDDLE - 14}" width="112" height="28" rx="14"/>
      <text x="${xOf(seq)}" y="${MIDDLE}">${seq}</text></g>`;
  return html`<svg class="graph" role="img" aria-label="Two paths to version ${versions.at(-1)}"
    width="${versions.length * COLUMN}" height="${HEIGHT}">
    ${legs.map((own, path) => own.map((leg) => arc(leg, path)))}${versions.map(node)}</svg>`;
}

export function graphView(graph: Graph, detail: Detail): Html {
  const legend = graph.paths.map(({ legs, value }, at) => {
    const way = legs.map((leg) => `${nameOf(leg)} to ${leg.to}`).join(', ');
    return html`<li class="path-${at + 1}">${at === 0 ? 'Above' : 'Below'}: ${clip(way, detail.text)}, which gives
      <code>${clip(value, detail.text)}</code></li>`;
  });
  return html`<h5>Updates graph, with a window from ${graph.startSeq} to ${graph.endSeq}</h5>
    ${scroller('Updates graph', drawing(graph))}<ul class="paths">${legend}</ul>`;
}
