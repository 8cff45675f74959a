import { existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { type Browser, type BrowserContextOptions, chromium, type Page } from 'playwright-core';
import { afterAll, beforeAll, onTestFinished } from 'vitest';

export interface Visit {
  page: Page;
  /** Script errors, breaches of the page's policy, and requests for anything but our files. */
  complaints: string[];
}

type Open = (files: Record<string, string>, path: string, options?: BrowserContextOptions) => Promise<Visit>;

function executable(): string {
  const folders = (process.env.PATH ?? '').split(delimiter);
  const names = ['chromium', 'chromium-browser', 'google-chrome'];
  const found = process.env.CHROMIUM ?? names.flatMap((name) => folders.map((at) => join(at, name))).find(existsSync);
  if (!found) throw new Error('These tests need Chromium: put it on PATH, or name it in CHROMIUM.');
  return found;
}

/** Starts one browser for a test file. Pages are opened from disk, as a mailed report would be. */
export function useChromium(): Open {
  let browser: Browser;
  beforeAll(async () => {
    browser = await chromium.launch({ executablePath: executable(), args: ['--disable-gpu', '--disable-quic'] });
  }, 60_000);
  afterAll(() => browser?.close());
  return async (files, path, options) => {
    const folder = mkdtempSync(join(tmpdir(), 'alto-report-'));
    for (const [name, content] of Object.entries(files)) {
      mkdirSync(dirname(join(folder, name)), { recursive: true });
      writeFileSync(join(folder, name), content);
    }
    const context = await browser.newContext({ viewport: { width: 1280, height: 800 }, offline: true, ...options });
    onTestFinished(async () => {
      await context.close();
      rmSync(folder, { recursive: true });
    });
    const [page, base] = [await context.newPage(), `${pathToFileURL(folder)}/`];
    const complaints: string[] = [];
    page.on('pageerror', (error) => complaints.push(error.message));
    page.on('console', (message) => message.type() === 'error' && complaints.push(message.text()));
    page.on('request', (request) => request.url().startsWith(base) || complaints.push(request.url()));
    await page.goto(base + path);
    return { page, complaints };
  };
}
