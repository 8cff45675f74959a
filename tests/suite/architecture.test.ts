import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, normalize } from 'node:path';
import { expect, test } from 'vitest';
import { catalogue, suites } from '../../suites/index.ts';

const ALLOWED = {
  cli: ['library', 'reports', 'suites', 'harness', 'reference', 'schemas'],
  library: ['reports', 'suites', 'harness', 'schemas'],
  reports: ['suites', 'schemas'],
  suites: ['harness', 'schemas'],
  harness: ['schemas'],
  reference: [],
  schemas: [],
};

const sources = Object.keys(ALLOWED)
  .flatMap((top) => readdirSync(top, { recursive: true }).map((name) => join(top, name)))
  .filter((file) => file.endsWith('.ts'))
  .map((file) => ({ file, text: readFileSync(file, 'utf8') }));

const imports = sources.flatMap(({ file, text }) =>
  [...text.matchAll(/(?:from |import\()'([^']+)'/g)].map(([, specifier]) => {
    const local = specifier.startsWith('.');
    return { file, local, target: local ? normalize(join(dirname(file), specifier)) : specifier };
  }),
);
const local = imports.filter((each) => each.local);
const topOf = (file) => file.split('/')[0];
const rfcOf = (file) => /^(suites|reference)\/rfc\d+/.exec(file)?.[0];

test('each top folder imports only what lies below it', () => {
  expect(local.length).toBeGreaterThan(500);
  const allowed = ({ file, target }) => [topOf(file), ...ALLOWED[topOf(file)]].includes(topOf(target));
  expect(local.filter((each) => !allowed(each))).toEqual([]);
});

test('the harness is imported through one module, and a second for saved messages', () => {
  const into = local.filter(({ file, target }) => topOf(target) === 'harness' && topOf(file) !== 'harness');
  expect([...new Set(into.map(({ target }) => target))].sort()).toEqual(['harness/index.ts', 'harness/saved/index.ts']);
});

test('an RFC is imported through its index, and no RFC imports the list of them', () => {
  const into = local.filter(({ file, target }) => rfcOf(target) && rfcOf(target) !== rfcOf(file));
  expect(into.length).toBeGreaterThan(10);
  expect(into.filter(({ target }) => target.replace('/saved', '') !== `${rfcOf(target)}/index.ts`)).toEqual([]);
  const lists = ['suites/index.ts', 'reference/rfcs.ts'];
  expect(local.filter(({ file, target }) => rfcOf(file) && lists.includes(target))).toEqual([]);
});

test('only validate loads the code for saved messages', () => {
  const isOfValidate = (file) => /\/saved\/|\/validate\.ts$/.test(file);
  const loading = sources.filter(({ file, text }) => !isOfValidate(file) && /from '[^']*\bsaved\//.test(text));
  expect(loading.map(({ file }) => file)).toEqual([]);
});

test('only the two lists name the RFCs that there are', () => {
  const outside = local.filter(({ file, target }) => rfcOf(target) && !rfcOf(file) && /^(suites|reference)/.test(file));
  expect([...new Set(outside.map(({ file }) => file))].sort()).toEqual(['reference/rfcs.ts', 'suites/index.ts']);
});

test('no folders import each other in a circle, types included', () => {
  const edges = new Map();
  for (const { file, target } of local) {
    const [from, to] = [file, target].map(dirname);
    if (from !== to) edges.set(from, (edges.get(from) ?? new Set()).add(to));
  }
  const circles = [];
  const cleared = new Set();
  const visit = (folder, path) => {
    if (path.includes(folder)) circles.push([...path.slice(path.indexOf(folder)), folder].join(' → '));
    else if (!cleared.has(folder)) for (const next of edges.get(folder) ?? []) visit(next, [...path, folder]);
    cleared.add(folder);
  };
  for (const folder of edges.keys()) visit(folder, []);
  expect(edges.size).toBeGreaterThan(30);
  expect(circles).toEqual([]);
});

test('the harness names no requirement, no kind and no media type of one', () => {
  const kinds = suites.flatMap((suite) => suite.kinds ?? []).filter(({ unknown }) => !unknown);
  const names = kinds.flatMap(({ name, mediaType }) => (name === 'directory' ? [mediaType] : [`'${name}'`, mediaType]));
  const naming = sources
    .filter(({ file }) => topOf(file) === 'harness')
    .flatMap(({ file, text }) =>
      [...(text.match(/rfc[1-9]\d+\//g) ?? []), ...names.filter((name) => text.includes(name))].map(
        (name) => `${file}: ${name}`,
      ),
    );
  expect(naming).toEqual([]);
});

test('each requirement that the source names is in the catalogue, in the folder of its own RFC', () => {
  const ids = new Set(catalogue.map(({ id }) => id));
  const named = sources.flatMap(({ file, text }) =>
    [...text.matchAll(/'(rfc\d+\/[\d.]+\/[\w-]+)'/g)].map(([, id]) => ({ file, id })),
  );
  expect(named.length).toBeGreaterThan(500);
  expect(named.filter(({ id }) => !ids.has(id))).toEqual([]);
  for (const { requirements, titles } of suites) {
    expect(new Set([...requirements.map(({ id }) => id), ...Object.keys(titles)].map(topOf)).size).toBe(1);
  }
});

test('suites and reports do no I/O of their own', () => {
  const own = imports.filter(({ file }) => ['suites', 'reports'].includes(topOf(file)));
  expect(own.filter(({ target }) => /^node:(?!buffer$|stream$)/.test(target))).toEqual([]);
});
