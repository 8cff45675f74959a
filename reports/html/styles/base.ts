/** Colours, type and the small parts that both pages use. An element with a tone's class sets --ink and --tint. */
export const BASE = `
:root {
  color-scheme: light;
  --page: #f6f7f9; --card: #fff; --sunk: #f1f3f6; --line: #d8dde4; --text: #1a2029; --muted: #566170; --link: #0b57c2;
  --green: #136b33; --green-tint: #e1f4e6; --red: #b3201b; --red-tint: #fde6e4;
  --amber: #7d5000; --amber-tint: #fdf0cd; --violet: #6b35b5; --violet-tint: #f0e8fd;
  --teal: #09636e; --teal-tint: #e0f2f4; --slate: #45536b; --slate-tint: #e7ebf2;
  --mono: ui-monospace, SFMono-Regular, Menlo, Consolas, "Liberation Mono", monospace;
}
@media screen and (prefers-color-scheme: dark) {
  :root {
    color-scheme: dark;
    --page: #0f1318; --card: #181d25; --sunk: #11161c; --line: #323b48; --text: #e4e8ee; --muted: #9eaab9;
    --link: #82b6ff; --green: #74d693; --green-tint: #15301f; --red: #ff9d95; --red-tint: #451b1a;
    --amber: #f2c661; --amber-tint: #392c0e; --violet: #cbaaff; --violet-tint: #2e2149;
    --teal: #72d2de; --teal-tint: #112f35; --slate: #b7c3d8; --slate-tint: #272f3d;
  }
}
.pass { --ink: var(--green); --tint: var(--green-tint); }
.fail { --ink: var(--red); --tint: var(--red-tint); }
.warning { --ink: var(--amber); --tint: var(--amber-tint); }
.error { --ink: var(--violet); --tint: var(--violet-tint); }
.partial { --ink: var(--teal); --tint: var(--teal-tint); }
.untested { --ink: var(--slate); --tint: var(--slate-tint); }
.not-applicable, .untestable { --ink: var(--muted); --tint: transparent; }

* { box-sizing: border-box; }
[hidden] { display: none !important; }
html { background: var(--page); color: var(--text); scroll-padding-top: 5.5rem; }
body {
  max-width: 78rem; margin: 0 auto; padding: 1.25rem 1.5rem 4rem; overflow-wrap: anywhere;
  font: 0.9375rem/1.45 system-ui, -apple-system, "Segoe UI", Roboto, "Liberation Sans", sans-serif;
}
h1, h2, h3, h4, h5, p, ul, dl, dd, pre { margin: 0; }
h1 { font-size: 1.7rem; line-height: 1.2; }
h2 { font-size: 1.3rem; }
h3 { font-size: 1.1rem; margin-top: 1.5rem; }
h4 { font-size: 0.9rem; margin: 1.1rem 0 0.35rem; }
h5 { font-size: 0.8rem; margin: 0.8rem 0 0.25rem; color: var(--muted); }
:is(h2, h3) .muted { font-weight: 400; margin-left: 0.25em; }
section { margin-top: 2.25rem; }
section > :is(h2, p:not(:empty)) { margin-bottom: 0.6rem; }
ul { padding-left: 1.2rem; }
a { color: var(--link); text-underline-offset: 0.15em; }
code, pre { font: 0.8125rem/1.5 var(--mono); }
small { display: block; font-size: 0.8125rem; color: var(--muted); }
summary { cursor: pointer; }
:focus-visible { outline: 2px solid var(--link); outline-offset: 1px; }
input, select, button {
  font: inherit; color: var(--text); background: var(--card); min-height: 2rem; padding: 0.2rem 0.6rem;
  border: 1px solid var(--muted); border-radius: 6px;
}
button { cursor: pointer; }
table { border-collapse: collapse; width: 100%; }
th, td { text-align: left; vertical-align: baseline; }
thead th { font-size: 0.8125rem; color: var(--muted); overflow-wrap: normal; }

.muted { color: var(--muted); }
.spoken { position: absolute; width: 1px; height: 1px; overflow: hidden; clip-path: inset(50%); }
.sign { display: inline-block; min-width: 0.9em; text-align: center; font-weight: 700; color: var(--ink); }
.badge {
  display: inline-block; padding: 0.05rem 0.55rem 0.05rem 0.45rem; border-radius: 0.7rem;
  font-size: 0.8125rem; font-weight: 600; color: var(--ink); background: var(--tint); overflow-wrap: normal;
}
.badge:is(.not-applicable, .untestable) { font-weight: 400; }
.tag {
  padding: 0 0.4rem; border: 1px solid var(--line); border-radius: 4px;
  font-size: 0.75rem; color: var(--muted); white-space: nowrap;
}
.card { padding: 0.75rem 0.9rem; background: var(--card); border: 1px solid var(--line); border-radius: 8px; }
.facts { display: grid; grid-template-columns: max-content minmax(0, 1fr); gap: 0.25rem 1rem; font-size: 0.875rem; }
.facts > * { align-self: baseline; }
.facts dt { color: var(--muted); }
.facts ul { padding: 0; list-style: none; }
.scroll { overflow-x: auto; position: relative; }
.grid { background: var(--card); border: 1px solid var(--line); font-size: 0.875rem; }
.grid :is(th, td) { padding: 0.4rem 0.7rem; }
.grid tbody tr { border-top: 1px solid var(--line); }
.grid ul { padding: 0; list-style: none; }
`;
