import { test } from 'vitest';
import { faults, variants } from '../../reference/rfcs.ts';
import { BASE, judgeReference, problems, whole, withStatus } from './judging.ts';

/** These are about the keep-alive, which can take long, so they have a file of their own. */
export const SLOW = ['silent-stream', 'one-keep-alive', 'rare-keep-alive', 'ping-keep-alive'];

const isBase = ({ breaks }) => !breaks[0].startsWith('rfc8895');
const fixed = faults.filter(({ name, fuzz }) => !fuzz && !SLOW.includes(name));
export const baseFaults = fixed.filter(isBase);
export const streamFaults = fixed.filter((fault) => !isBase(fault));

const firstOnStreams = variants.findIndex(({ name }) => name === 'no-streams');
export const baseVariants = variants.slice(0, firstOnStreams);
export const streamVariants = variants.slice(firstOnStreams).filter(({ name }) => !SLOW.includes(name));

export function provesFaults(list, only) {
  test.concurrent.for(list)('$name fails just what it declares', async ({ name, breaks, needsChange }, { expect }) => {
    const options = { timeout: 1.5, driven: whole || needsChange, ...(!whole && { only }) };
    const result = await judgeReference({ faults: [name] }, options);
    const declared = breaks.filter((id) => result.requirements.some((each) => each.id === id));
    expect(withStatus(result, 'fail', 'error').sort(), problems(result).join('\n')).toEqual(declared.sort());
  });
}

/** Variants of the base protocol that bear on changes or on streams too. */
const FAR_REACHING = /rank|tags|lagging|restless|awkward|prefixes|^busy$|drops|redirect|see-other|ordinal|minimal/;

export function provesVariants(list, only) {
  test.concurrent.for(list)('nothing fails or warns on $name', async ({ name }, { expect }) => {
    const everything = whole || (only === BASE && FAR_REACHING.test(name));
    const result = await judgeReference(
      { variants: [name] },
      { driven: everything || only !== BASE, ...(!everything && { only }) },
    );
    expect(problems(result)).toEqual([]);
    if (name !== 'no-streams') expect(result.incomplete).toEqual([]);
  });
}
