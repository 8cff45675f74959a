import { describe, expect, test } from 'vitest';
import { renderMatrix } from '../../reports/index.ts';
import { entrants, hostile } from '../reports/fixtures.ts';
import { useChromium } from './chromium.ts';

const open = useChromium();
const awkward = { ...hostile(), target: { url: `http://localhost/${'x'.repeat(300)}`, name: 'awkward' } };
const files = renderMatrix([...entrants(), awkward]);

function openEverything(): void {
  for (const details of document.querySelectorAll('details')) details.open = true;
}

/** Runs in the page. The lowest contrast ratio, as WCAG defines it, between any text and its background. */
function lowestContrast(): number {
  const luminance = (colour: string): number => {
    const [r = 0, g = 0, b = 0] = (colour.match(/[\d.]+/g) ?? []).map((part) => {
      const value = Number(part) / 255;
      return value <= 0.04045 ? value / 12.92 : ((value + 0.055) / 1.055) ** 2.4;
    });
    return 0.2126 * r + 0.7152 * g + 0.0722 * b + 0.05;
  };
  const behind = (element: Element): string => {
    const colour = getComputedStyle(element).backgroundColor;
    return colour.endsWith(', 0)') && element.parentElement ? behind(element.parentElement) : colour;
  };
  const ratios = [...document.body.querySelectorAll('*')]
    .filter(({ childNodes }) => [...childNodes].some((node) => node instanceof Text && node.data.trim()))
    .map((element) => luminance(getComputedStyle(element).color) / luminance(behind(element)));
  return Math.min(...ratios.map((ratio) => Math.max(ratio, 1 / ratio)));
}

describe.each(['faulty/report.html', 'awkward/report.html', 'matrix.html'])('%s', (path) => {
  test('fits narrow screens with everything open', async () => {
    const { page } = await open(files, path);
    await page.evaluate(openEverything);
    for (const width of [320, 700]) {
      await page.setViewportSize({ width, height: 700 });
      expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(width);
    }
  });

  test('is legible in light and in dark', async () => {
    const { page } = await open(files, path);
    const backgrounds = new Set<string>();
    for (const colorScheme of ['light', 'dark'] as const) {
      await page.emulateMedia({ colorScheme });
      expect(await page.evaluate(lowestContrast)).toBeGreaterThanOrEqual(4.5);
      backgrounds.add(await page.evaluate(() => getComputedStyle(document.documentElement).backgroundColor));
    }
    expect(backgrounds.size).toBe(2);
  });
});
