/** Narrow screens and paper. */
export const MEDIA = `
@media screen and (max-width: 60rem) {
  html { scroll-padding-top: 0.5rem; }
  .overview, .exchange { grid-template-columns: minmax(0, 1fr); }
  .overview { gap: 0; }
  .overview > div { display: contents; }
  .overview .run { order: -1; }
  .filters { position: static; }
  .rule > summary { grid-template-columns: 0.6rem auto minmax(0, 1fr); }
  .rule > summary > :is(.what, code) { grid-column: 2 / -1; }
}
@media screen and (max-width: 40rem) {
  body { padding: 0.6rem 0.6rem 3rem; }
  header { gap: 0.7rem; padding: 0.7rem; }
  header { font-size: 0.8125rem; }
  h1 { font-size: 1.35rem; }
  .map { grid-template-columns: repeat(auto-fill, minmax(6rem, 1fr)); }
  .problems li { display: block; }
  .problems code { display: block; margin: 0; }
  .rule > div { padding: 0.15rem 0.4rem 0.6rem 0.7rem; }
  .finding > div, .example > div { padding: 0.5rem; }
  .rule .facts { display: block; }
  .rule .facts dd { margin-bottom: 0.3rem; }
  .command { display: block; }
  .copy { margin: 0.4rem 0 0; }
  .timeline :is(th, td) { padding: 0.25rem 0.1rem; }
  .timeline th span, .timeline th:first-child { writing-mode: vertical-rl; rotate: 180deg; }
  .timeline tr > :last-child { min-width: 9rem; padding-left: 0.3rem; }
  :is(.goals, .resources) thead { display: none; }
  :is(.goals, .resources) tr { display: block; padding: 0.4rem 0; }
  :is(.goals, .resources).grid :is(th, td) { display: block; width: auto; padding-block: 0.1rem; }
  .matrix { min-width: calc(10rem + var(--columns) * 6.5rem); }
  .matrix thead th:first-child { width: 10rem; }
  .matrix.grid :is(th, td) { padding: 0.35rem 0.4rem; }
}
@page { margin: 14mm; }
@media print {
  html { background: none; font-size: 12px; print-color-adjust: exact; -webkit-print-color-adjust: exact; }
  body { max-width: none; padding: 0; }
  header { margin-bottom: 0.6rem; }
  nav, .filters, .copy { display: none; }
  a { color: inherit; text-decoration: none; }
  h2, h3, h4, h5, summary { break-after: avoid; }
  tr, summary, .card, .command, .problems li { break-inside: avoid; }
  .overview { grid-template-columns: minmax(0, 1fr) 19rem; }
  .rule > summary::before { visibility: hidden; }
  .finding::details-content { content-visibility: visible; }
  .exchange pre { max-height: none; overflow: visible; }
  .scroll { overflow: visible; }
  .matrix { min-width: 0; }
  .matrix thead th:first-child { width: 32%; }
}
`;
