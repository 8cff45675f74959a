/** Findings: the exchange, commands, the timeline and the graph. */
export const EVIDENCE = `
.example { margin-top: 0.6rem; }
.finding, .example { margin-bottom: 0.6rem; background: var(--card); border: 1px solid var(--line); border-radius: 6px; }
.finding > summary, .example > summary, p.finding { padding: 0.4rem 0.7rem; }
.finding > summary > code, p.finding > code { margin-right: 0.3rem; font-weight: 700; }
.finding > div, .example > div { padding: 0.5rem 0.8rem 0.8rem; border-top: 1px solid var(--line); }
.finding dd { font: 0.8125rem/1.55 var(--mono); white-space: pre-wrap; }
.finding p.muted { font-size: 0.8125rem; }
pre {
  padding: 0.5rem 0.7rem; background: var(--sunk); border: 1px solid var(--line); border-radius: 6px;
  white-space: pre-wrap;
}
mark {
  display: inline-block; width: calc(100% + 1.4rem); margin: 0 -0.7rem; padding: 0 0.7rem 0 calc(0.7rem - 4px);
  color: var(--red); background: var(--red-tint); border-left: 4px solid; font-weight: 700;
}
.exchange { display: grid; grid-template-columns: minmax(0, 2fr) minmax(0, 3fr); gap: 0 0.7rem; }
.exchange pre { max-height: 34rem; overflow-y: auto; }
.command { display: grid; grid-template-columns: minmax(0, 1fr) auto; align-items: start; }
.command :is(h5, p) { grid-column: 1 / -1; }
.copy { min-width: 5rem; min-height: 2.3rem; margin-left: 0.5rem; font-size: 0.875rem; }

.timeline { font-size: 0.8125rem; }
.timeline :is(th, td) { padding: 0.25rem 0.45rem; vertical-align: top; }
.timeline thead th { vertical-align: bottom; white-space: nowrap; border-bottom: 1px solid var(--line); }
.timeline td:first-child { color: var(--muted); white-space: nowrap; font-variant-numeric: tabular-nums; }
.timeline tr > :last-child { width: 100%; min-width: 11rem; padding-left: 0.8rem; }
.timeline tr > :not(:first-child, :last-child) { text-align: center; }
.timeline td:not(:first-child, :last-child) {
  background: linear-gradient(var(--line), var(--line)) center / 2px 100% no-repeat;
  color: var(--link); font-size: 1.15rem; line-height: 1.1;
}
.timeline td:nth-child(2) span { color: var(--muted); }
.timeline tbody tr:nth-child(even) { background: var(--sunk); }
.timeline tbody tr.culprit { background: var(--red-tint); outline: 2px solid var(--red); outline-offset: -2px; }
.timeline .culprit td span { color: var(--red); }
.timeline .culprit .badge { padding-left: 0; }
.timeline small { display: inline; }
.timeline code { display: block; font-size: 0.75rem; white-space: pre-wrap; }
.timeline.crowded th span { writing-mode: vertical-rl; rotate: 180deg; }

.graph { display: block; font: 0.75rem var(--mono); }
.graph text { fill: currentColor; text-anchor: middle; dominant-baseline: central; }
.graph path { fill: none; stroke: currentColor; stroke-width: 2; }
.graph rect { fill: var(--sunk); stroke: var(--line); }
.graph .culprit rect { fill: var(--red-tint); stroke: var(--red); stroke-width: 2; }
.graph .path-1 { color: var(--link); }
.graph .path-2 { color: var(--red); }
.graph .path-2 path:not(.tip) { stroke-dasharray: 6 3; }
.paths { margin: 0.3rem 0; font-size: 0.8125rem; }
`;
