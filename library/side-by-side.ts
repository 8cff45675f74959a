import { type Options, Origins, Slots } from '../harness/index.ts';

/** All runs share one thread, and each can hold large maps. */
const MOST_AT_ONCE = 8;

/** The origins that a run contacts, and the commands by which it changes data. */
function reachOf(options: Options): string[] {
  const origins = new Origins(options);
  const hooks = [options.driver ?? [], options.trigger ?? []].flat();
  const urls = [
    origins.home.href,
    ...options.allowOrigins,
    ...options.mapOrigins.map(([, to]) => to),
    ...hooks.flatMap((hook) => ('url' in hook ? hook.url : [])),
  ];
  const commands = hooks.flatMap((hook) => ('command' in hook ? hook.command : []));
  return [...urls.map((url) => origins.key(new URL('/', url))), ...commands];
}

/** Runs that share an origin go one after another, in their order, since each would disturb the other's data and limits. */
export async function sideBySide<T, R>(
  items: T[],
  optionsOf: (item: T) => Options,
  work: (item: T) => Promise<R>,
): Promise<R[]> {
  const slots = new Slots(MOST_AT_ONCE);
  const lastOn = new Map<string, Promise<R>>();
  const runs = items.map((item) => {
    const reach = reachOf(optionsOf(item));
    const earlier = reach.flatMap((origin) => lastOn.get(origin) ?? []);
    const run = Promise.allSettled(earlier).then(() => slots.use(() => work(item)));
    for (const origin of reach) lastOn.set(origin, run);
    return run;
  });
  // Each run puts its server's data back, so none is left behind when another throws.
  await Promise.allSettled(runs);
  return Promise.all(runs);
}
