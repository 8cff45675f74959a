import type { Finding, Result } from '../../schemas/result.ts';

/** How much evidence a page shows. What it leaves out is still in result.json. */
export interface Detail {
  /** Findings listed for each requirement, and how many of those come with their exchange and timeline. */
  findings: number;
  evidence: number;
  /** Characters of a body, and of any other text. */
  body: number;
  text: number;
  /** Entries of a timeline, and items of any other list. */
  entries: number;
  items: number;
  /** Characters of a body in the example of a pass. With 0 it is left out. */
  example: number;
}

/** Tried in turn until the page is small enough to mail. */
const DETAILS: readonly Detail[] = [
  { findings: 200, evidence: 20, body: 8000, text: 2000, entries: 80, items: 100, example: 1000 },
  { findings: 200, evidence: 20, body: 8000, text: 2000, entries: 80, items: 100, example: 400 },
  { findings: 100, evidence: 20, body: 2000, text: 600, entries: 24, items: 30, example: 400 },
  { findings: 50, evidence: 3, body: 1200, text: 400, entries: 14, items: 15, example: 300 },
  { findings: 20, evidence: 1, body: 800, text: 300, entries: 10, items: 10, example: 200 },
  { findings: 20, evidence: 1, body: 800, text: 300, entries: 10, items: 10, example: 0 },
  { findings: 3, evidence: 1, body: 300, text: 120, entries: 5, items: 3, example: 0 },
  { findings: 1, evidence: 1, body: 80, text: 120, entries: 0, items: 2, example: 0 },
  { findings: 1, evidence: 0, body: 0, text: 120, entries: 0, items: 2, example: 0 },
];

export const PAGE_BYTES = 1_900_000;

/** No row of a timeline takes fewer bytes. */
const ROW_BYTES = 150;

/** Leaves out the steps whose evidence alone is too large, since drawing thousands of exchanges takes seconds. */
export function detailsFor({ requirements }: Result): Detail[] {
  return DETAILS.filter(({ evidence, body, entries }) => {
    const bytesOf = ({ exchange, timeline = [] }: Finding): number =>
      Math.min(exchange?.response?.body.length ?? 0, body) + Math.min(timeline.length, entries) * ROW_BYTES;
    const shown = requirements.flatMap(({ findings }) => findings.slice(0, evidence));
    return shown.reduce((sum, finding) => sum + bytesOf(finding), 0) <= PAGE_BYTES;
  });
}
