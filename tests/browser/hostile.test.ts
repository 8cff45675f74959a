import { expect, test } from 'vitest';
import { foldersOf, renderMatrix, renderReports } from '../../reports/index.ts';
import { visible } from '../../reports/model/text.ts';
import { HOSTILE, hostile, MUST } from '../reports/fixtures.ts';
import { useChromium } from './chromium.ts';

const open = useChromium();
const files = renderMatrix([hostile()]);
const [folder] = foldersOf([hostile()]);

test.each([`${folder}/report.html`, 'matrix.html'])('what a server sends stays text in %s', async (path) => {
  const { page, complaints } = await open(files, path);
  expect(await page.locator('img, [onfocus], [autofocus], a[href^="javascript"]').count()).toBe(0);
  expect(await page.locator('script').count()).toBe(1);
  expect(await page.locator('main').textContent()).toContain(visible(HOSTILE));
  expect(await page.evaluate(() => 'pwned' in window)).toBe(false);
  expect(complaints).toEqual([]);
});

test('the policy stops a script that did get into the page', async () => {
  const tampered = renderReports(hostile())['report.html']?.replace('<main>', '<script>window.pwned=1</script><main>');
  const { page, complaints } = await open({ 'report.html': tampered ?? '' }, 'report.html');
  expect(await page.evaluate(() => 'pwned' in window)).toBe(false);
  expect(complaints.join()).toContain('Content Security Policy');
});

test('an XML parser reads the same text back from junit.xml', async () => {
  const { page } = await open({ 'blank.html': '' }, 'blank.html');
  const read = await page.evaluate(
    ([xml = '', id]) => {
      const parsed = new DOMParser().parseFromString(xml, 'application/xml');
      const message = parsed.querySelector(`testcase[name="${id}"] > failure`)?.getAttribute('message');
      return { errors: parsed.querySelectorAll('parsererror').length, message };
    },
    [files[`${folder}/junit.xml`], MUST],
  );
  expect(read).toEqual({ errors: 0, message: expect.stringContaining(visible(HOSTILE)) });
});
