// The least that any tool must do: fetch and parse each GET resource once, and all of a property map that has no GET.
interface Entry {
  uri: string;
  'media-type': string;
  accepts?: string;
}

const PROPERTY_FILTER = 'application/alto-propmapparams+json';
const WHOLE = { method: 'POST', headers: { 'content-type': PROPERTY_FILTER }, body: '{"entities":[],"properties":[]}' };

async function read(url: string, request?: RequestInit): Promise<void> {
  const { resources = {} }: { resources?: Record<string, Entry> } = JSON.parse(
    await (await fetch(url, request)).text(),
  );
  const entries = Object.values(resources);
  for (const { uri, accepts, 'media-type': type } of entries) {
    const isOnlyWay =
      accepts === PROPERTY_FILTER && !entries.some((other) => other['media-type'] === type && !other.accepts);
    if (!accepts || isOnlyWay) await read(new URL(uri, url).href, accepts ? WHOLE : undefined);
  }
}

await read(process.argv[2] ?? '');

export {};
