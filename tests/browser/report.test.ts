import type { Locator, Page } from 'playwright-core';
import { expect, test } from 'vitest';
import { renderMatrix, renderReports } from '../../reports/index.ts';
import { catalogue, suites } from '../../suites/index.ts';
import { entrants, eventful, exchange, MUST, only, resultWith, SHOULD, STREAM } from '../reports/fixtures.ts';
import { useChromium } from './chromium.ts';

const open = useChromium();
const files = renderReports(eventful());

function rule(page: Page, id: string): Locator {
  return page.locator(`[id="${id}"]`);
}

function shownIds(page: Page): Promise<string[]> {
  return page.locator('.rule:visible').evaluateAll((rules) => rules.map(({ id }) => id));
}

test('the first screen has the verdicts, the facts, the counts and the map', async () => {
  const { page, complaints } = await open(files, 'report.html');
  const verdicts = await page.locator('.verdicts .badge').allInnerTexts();
  expect(verdicts.slice(0, 3)).toEqual(['✗ RFC 7285: Fails', '✗ RFC 8895: Fails', '✓ RFC 9274: Passes']);
  expect(verdicts).toHaveLength(suites.length);
  const bottoms = await page
    .locator('h1, .verdicts, .run, .counts, .rfc:first-child')
    .evaluateAll((parts) => parts.map((part) => part.getBoundingClientRect().bottom));
  expect(bottoms).toHaveLength(5);
  expect(Math.max(...bottoms)).toBeLessThan(800);
  expect(await page.getByRole('link', { name: /^11\.2 Full maps ?: fail$/ }).count()).toBe(1);
  expect(complaints).toEqual([]);
});

test('a filtered run says so above the map', async () => {
  const { page } = await open(renderReports(only('rfc8895/7', resultWith())), 'report.html');
  expect(await page.locator('h1').innerText()).toBe('Filtered run passed');
  expect(await page.locator('.notice:has(+ .overview)').innerText()).toContain('Only rfc8895/7.');
});

test('every link within the page has one place to go', async () => {
  const { page } = await open(files, 'report.html');
  const lost = await page.locator('a[href^="#"]').evaluateAll((links) => {
    const ids = links.map((link) => link.getAttribute('href')?.slice(1));
    return ids.filter((id) => document.querySelectorAll(`[id="${id}"]`).length !== 1);
  });
  expect(lost).toEqual([]);
});

test('filters and search narrow the list, and a link gets past them', async () => {
  const { page } = await open(files, 'report.html');
  await page.locator('[name=status]').selectOption('fail');
  expect(await shownIds(page)).toEqual([MUST, STREAM]);
  await page.locator('[name=rfc]').selectOption('rfc8895');
  expect(await shownIds(page)).toEqual([STREAM]);
  await page.getByRole('button', { name: 'Clear' }).click();
  await page.getByRole('searchbox').fill('GHOST my-costs');
  expect(await shownIds(page)).toEqual([MUST]);
  expect(await page.getByRole('status').innerText()).toBe(`Showing 1 of ${catalogue.length} requirements.`);
  await page.locator(`#problems a[href="#${SHOULD}"]`).click();
  await rule(page, SHOULD).getByText('Fixed in the next release').waitFor();
  expect(await shownIds(page)).toHaveLength(catalogue.length);
});

test('the keyboard alone leads from a failure to its command on the clipboard', async () => {
  const { page } = await open(files, 'report.html', { permissions: ['clipboard-read', 'clipboard-write'] });
  const tabTo = async (selector: string): Promise<void> => {
    const focused = page.locator(`${selector}:focus-visible`);
    for (let presses = 0; presses < 60 && (await focused.count()) === 0; presses++) await page.keyboard.press('Tab');
    expect(await focused.count()).toBe(1);
  };
  await tabTo('nav a');
  await page.keyboard.press('Enter');
  await tabTo('#problems a');
  await page.keyboard.press('Enter');
  expect(await rule(page, MUST).locator('mark').textContent()).toContain('"ghost": 7');
  await rule(page, MUST).locator('mark').waitFor();
  await tabTo('.copy');
  await page.keyboard.press('Enter');
  await page.getByRole('button', { name: 'Copied' }).waitFor();
  expect(await page.evaluate(() => navigator.clipboard.readText())).toBe(exchange.curl);
});

test('a timeline puts each entry in its lane, and names the culprit', async () => {
  const { page } = await open(files, `report.html#${STREAM}`);
  const lanes = await page
    .locator('.timeline td > [aria-hidden]')
    .evaluateAll((dots) =>
      dots.map((dot) => dot.closest('table')?.rows[0]?.cells[dot.closest('td')?.cellIndex ?? 0]?.textContent),
    );
  expect(lanes).toEqual(['stream', 'net', 'costs', 'suite', 'costs', 'net', 'stream', 'suite', 'stream']);
  expect(await page.locator('.culprit').innerText()).toMatch(/0\.038[\s\S]*rule broken here/);
});

test('without JavaScript the evidence opens, and no dead control shows', async () => {
  const { page } = await open(files, 'report.html', { javaScriptEnabled: false });
  await rule(page, MUST).locator('.finding > summary').click();
  expect(await rule(page, MUST).getByText(exchange.curl).isVisible()).toBe(true);
  expect(await page.locator('.rule:visible').count()).toBe(catalogue.length);
  expect(await page.locator(':is(button, input, select):visible').count()).toBe(0);
});

test('print shows the evidence in dark ink, and leaves the page as it was', async () => {
  const { page } = await open(files, 'report.html', { colorScheme: 'dark' });
  await page.emulateMedia({ media: 'print' });
  await page.evaluate(() => dispatchEvent(new Event('beforeprint')));
  expect(await page.locator('.command pre:visible').count()).toBe(3);
  expect(await page.locator(':is(button, input, nav):visible').count()).toBe(0);
  expect(await page.evaluate(() => getComputedStyle(document.body).color)).toBe('rgb(26, 32, 41)');
  await page.evaluate(() => dispatchEvent(new Event('afterprint')));
  expect(await page.locator('.finding[open]').count()).toBe(0);
});

test('the matrix can be searched, and a cell opens its evidence', async () => {
  const { page, complaints } = await open(renderMatrix(entrants()), 'matrix.html');
  await page.getByRole('searchbox').fill(MUST);
  expect(await page.locator('[data-level]:visible td').allInnerTexts()).toEqual(['✓ pass', '✗ fail', '✓ pass']);
  await page.getByRole('link', { name: 'fail', exact: true }).click();
  await rule(page, MUST).getByText(exchange.curl).waitFor();
  expect(page.url()).toContain(`/faulty/report.html#${MUST}`);
  expect(complaints).toEqual([]);
});
