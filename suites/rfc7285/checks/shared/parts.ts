import type { Context, JsonObject, Resource } from '../../../../harness/index.ts';
import {
  Memo,
  NotExercised,
  Refused,
  Unreadable,
  Untested,
  unlessUntested,
  withMember,
} from '../../../../harness/index.ts';
import { takesConstraints } from '../../resources/capabilities.ts';
import { filteredNetworkMap } from '../../resources/filtered-network-map.ts';
import { mapFor } from '../../resources/network-map.ts';

/** Above this, asking for a whole map once more in each spelling costs too much. */
export const SMALL_MAP = 100;

/** Runs one part of a check. If it is refused or blocked, that is recorded, and the other parts still run. */
export async function eachAlone({ expect, clock }: Context, part: () => Promise<void>): Promise<void> {
  try {
    await part();
  } catch (error) {
    clock.signal.throwIfAborted();
    if (error instanceof Refused) expect.fail(error.flaw, 'refused');
    else if (error instanceof NotExercised) expect.notExercised(error.message);
    else if (error instanceof Untested) expect.untested(error.message);
    else throw error;
  }
}

/** A member that a request can have or lack, with the same meaning. */
type Spelling = [name: string, value: unknown];

async function candidatesFor(resource: Resource, { data }: Context): Promise<Spelling[]> {
  if (takesConstraints(resource)) return [undefined, []].map((value) => ['constraints', value]);
  if (!resource.is(filteredNetworkMap)) return [];
  const families = (await mapFor(resource, data))?.families ?? [];
  return [undefined, [], families].map((value) => ['address-types', value]);
}

const soundness = new Memo<Promise<boolean>>();

/** A spelling that goes wrong in the plainest request fails a rule of its own, and must not fail each other one too. */
function isSound(
  resource: Resource,
  plain: JsonObject,
  spelt: JsonObject,
  { answers, data }: Context,
): Promise<boolean> {
  const compare = async (): Promise<boolean> => {
    try {
      const answer = await answers.ask(resource, spelt);
      return !resource.kind.differs(await data.sample(resource, plain), answer);
    } catch (error) {
      if (error instanceof Refused) return false;
      if (error instanceof Unreadable) return true;
      throw error;
    }
  };
  return soundness.get(resource, JSON.stringify(spelt), compare);
}

/** Runs a check with the optional members of its requests absent, and again with them present. */
export async function inEachSpelling(
  resource: Resource,
  context: Context,
  run: (context: Context) => Promise<void>,
): Promise<void> {
  const plain = await context.valid(resource);
  const spellings = await candidatesFor(resource, context);
  const map = await unlessUntested(() => mapFor(resource, context.data));
  if (spellings.length === 0) return run(context);
  if ((map?.groups.size ?? 0) > SMALL_MAP) {
    context.expect.note('The map is large, so we tried one spelling of the request.');
    return run(context);
  }
  for (const [name, value] of spellings) {
    const spell = (input: JsonObject): JsonObject => withMember(input, [name], value);
    const valid: Context['valid'] = async (...args) => spell(await context.valid(...args));
    const usual = JSON.stringify(plain[name]) === JSON.stringify(value);
    await eachAlone(context, async () => {
      if (usual || (await isSound(resource, plain, spell(plain), context))) await run({ ...context, valid });
    });
  }
}
