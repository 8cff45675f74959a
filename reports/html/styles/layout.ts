/** The first screen, the list of requirements and the tables. */
export const LAYOUT = `
header {
  display: flex; align-items: center; gap: 1rem; padding: 0.85rem 1.1rem;
  background: var(--tint, var(--card)); border: 1px solid var(--ink, var(--line)); border-radius: 10px;
}
header h1 { color: var(--ink); }
header > .sign {
  flex: none; width: 3.1rem; height: 3.1rem; border: 3px solid; border-radius: 50%;
  font-size: 1.7rem; line-height: 2.7rem;
}
.eyebrow { font-size: 0.875rem; }
nav { display: flex; flex-wrap: wrap; gap: 0.25rem 1.25rem; margin: 0.65rem 0.2rem; font-size: 0.875rem; }
.notice {
  margin-bottom: 0.6rem; padding: 0.45rem 0.9rem; background: var(--tint); font-size: 0.875rem;
  border-left: 4px solid var(--ink); border-radius: 4px;
}
.notice > b { color: var(--ink); }
.notice > :is(a, details) { margin-left: 1.2rem; }

.verdicts { display: flex; flex-wrap: wrap; gap: 0.3rem; margin: 0.4rem 0 0; padding: 0; list-style: none; }
.verdicts .badge { background: var(--card); white-space: normal; }
.overview { display: grid; grid-template-columns: minmax(0, 1fr) 22rem; gap: 0.6rem; }
.overview .card { margin-bottom: 0.6rem; }
.overview p { font-size: 0.8125rem; }
.rfc h2 { display: flex; flex-wrap: wrap; align-items: baseline; gap: 0.1rem 0.3rem; font-size: 1.05rem; }
.rfc h2 .badge { margin-left: auto; font-size: 0.9rem; font-weight: 700; }
.map {
  display: grid; grid-template-columns: repeat(auto-fill, minmax(6.6rem, 1fr)); gap: 4px;
  margin-top: 0.5rem; padding: 0; list-style: none;
}
.map a {
  display: block; position: relative; height: 100%; padding: 0.2rem 0.4rem; font-size: 0.75rem; line-height: 1.35;
  color: var(--ink); background: var(--tint); border: 1px solid transparent; border-radius: 5px; text-decoration: none;
}
.map b { display: block; font-size: 0.8125rem; }
.map a:is(.fail, .warning, .error, :hover) { border-color: var(--ink); }
.map a.fail { background: var(--ink); color: var(--card); }
.map .sign { color: inherit; }
.map a.not-applicable { border: 1px dashed var(--line); }
.legend { display: flex; flex-wrap: wrap; gap: 0.3rem; }
.counts { margin-bottom: 0.4rem; font-variant-numeric: tabular-nums; }
.counts :is(th, td) { padding: 0.15rem 0; }
.counts :is(td, th + th) { padding-left: 0.7rem; text-align: right; }

.problems { padding: 0; list-style: none; background: var(--card); border: 1px solid var(--line); border-radius: 8px; }
.problems li { display: grid; grid-template-columns: 6rem minmax(0, 1fr); align-items: baseline; padding: 0.5rem 0.9rem; }
.problems li + li { border-top: 1px solid var(--line); }
.problems .badge, .rule > summary > .badge { justify-self: start; }
.problems code { margin-left: 0.4rem; color: var(--muted); }

.filters {
  position: sticky; top: 0; z-index: 2; display: flex; flex-wrap: wrap; gap: 0.5rem 1rem;
  padding: 0.6rem 0; background: var(--page); font-size: 0.875rem;
}
.filters label { display: flex; align-items: center; gap: 0.4rem; white-space: nowrap; }
.filters .search { flex: 1 1 16rem; }
.filters input { width: 100%; }
.rule { margin-top: -1px; background: var(--card); border: 1px solid var(--line); }
.rule:is(.fail, .warning, .error) { box-shadow: inset 4px 0 var(--ink); }
.rule:target { position: relative; border-color: var(--link); }
.rule > summary {
  display: grid; grid-template-columns: 0.6rem 7.8rem 3.8rem minmax(0, 1fr) auto; align-items: baseline;
  gap: 0 0.5rem; padding: 0.35rem 0.8rem; list-style: none;
}
.rule > summary::-webkit-details-marker { display: none; }
.rule > summary::before { content: "▸" / ""; color: var(--muted); }
.rule[open] > summary::before { content: "▾" / ""; }
.rule > summary > code, .level { font-size: 0.75rem; color: var(--muted); }
.rule > summary:hover .what { color: var(--link); }
.rule:is(.fail, .warning) .what { font-weight: 600; }
.rule:is(.not-applicable, .untestable) .what { color: var(--muted); }
.rule > div { padding: 0.15rem 0.9rem 0.75rem 1.9rem; }

.goals tbody th, .goals .badge { white-space: nowrap; }
.goals td:nth-child(2) { width: 38%; }
.resources tbody th { font-weight: 400; }

header + main > section, .filters ~ section { margin-top: 1rem; }
.matrix { table-layout: fixed; min-width: calc(22rem + var(--columns) * 8.5rem); }
.matrix thead th { overflow-wrap: anywhere; }
.matrix thead th:first-child { width: 22rem; }
.matrix tbody th { font-weight: 400; }
.matrix tr > :first-child { position: sticky; left: 0; background: var(--card); }
.matrix td { background: var(--tint); border-left: 1px solid var(--line); vertical-align: middle; }
.matrix td > :is(a, b) { display: block; color: var(--ink); font-weight: 600; text-decoration: none; }
.matrix td > a:hover { text-decoration: underline; }
.matrix td:is(.not-applicable, .untestable) > * { font-weight: 400; }
.matrix td small { color: var(--text); font-size: 0.75rem; }
@media (min-width: 78rem) {
  .matrix.few thead th:first-child { width: calc(48rem - var(--columns) * 4rem); }
  .scroll:has(.matrix.few) { overflow: visible; }
  .matrix.few thead { position: sticky; top: 3.2rem; z-index: 1; background: var(--card); }
}
`;
