import { expect, test } from 'vitest';
import { foldersOf, renderMatrix } from '../../reports/index.ts';
import { matrixOf } from '../../reports/matrix/rows.ts';
import { catalogue } from '../../suites/index.ts';
import { broken, entrants, MUST, needsChange, only, resultWith, SHOULD, STREAM, TARGET } from './fixtures.ts';

test('folders are safe and unique, also where case does not count', () => {
  const names = ['Ours', 'ours', 'ours-2', '../../etc', 'matrix.html', 'NUL', 'Zürich', '東京', undefined];
  expect(
    foldersOf(names.map((name) => resultWith({}, { target: { url: 'http://u:secret@localhost:81/ird', name } }))),
  ).toEqual([
    ...['ours', 'ours-2', 'ours-2-2', 'etc', 'matrix-html', 'nul-server', 'zurich'],
    ...['localhost-81-ird', 'localhost-81-ird-2'],
  ]);
});

test('rows that differ come first, led by failures', () => {
  const files = renderMatrix(entrants());
  const order = [MUST, STREAM, SHOULD, 'rfc8895/5.1/event-format', 'rfc7285/8.3.5/tls', 'rfc7285/8.2/json'];
  for (const name of ['matrix.html', 'matrix.md']) {
    const place = (id: string): number => files[name]?.indexOf(`#${id}`) ?? -1;
    expect(place(MUST)).toBeGreaterThan(0);
    expect(order.toSorted((a, b) => place(a) - place(b))).toEqual(order);
  }
});

test('every cell leads to an entry of its own report', () => {
  const files = renderMatrix([...entrants(), resultWith({}, { dataset: { status: 'pass', findings: [] } })]);
  const cells = catalogue.filter(({ testable }) => testable).length * 4 + 1;
  for (const name of ['matrix.html', 'matrix.md']) {
    const links = [...(files[name] ?? '').matchAll(/([\w-]+\/report\.html)#([\w./-]+)/g)];
    expect(links).toHaveLength(cells);
    expect(links.filter(([, file = '', anchor]) => !files[file]?.includes(` id="${anchor}"`))).toEqual([]);
  }
});

test('a server that was down and a filtered run make no row differ', () => {
  const down = resultWith({ rfc7285: needsChange }, { aborted: { message: 'No connection.', hint: '' } });
  const { differing } = matrixOf([only('rfc8895', resultWith()), down, resultWith(), resultWith({ [MUST]: broken() })]);
  expect(differing.map(({ id, cells }) => [id, ...cells.map(({ word }) => word)])).toEqual([
    [MUST, 'not run', 'untested', 'pass', 'fail'],
  ]);
});

test('runs of different parts are merged in the order of the sections', () => {
  const { agreeing, columns } = matrixOf([only('rfc7285/11', resultWith()), only('rfc7285/9', resultWith())]);
  const expected = catalogue.filter(({ id, testable }) => testable && /^rfc7285\/(9|11)\./.test(id));
  expect(agreeing.map(({ id }) => id)).toEqual(expected.map(({ id }) => id));
  expect(columns.map(({ name }) => name)).toEqual([`${TARGET} (1)`, `${TARGET} (2)`]);
});
