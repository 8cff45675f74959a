// The least that any tool must do: fetch and parse each GET resource once.
interface Entry {
  uri: string;
  'media-type': string;
  accepts?: string;
}

async function read(url: string): Promise<void> {
  const { resources = {} }: { resources?: Record<string, Entry> } = JSON.parse(await (await fetch(url)).text());
  for (const { uri, accepts } of Object.values(resources)) if (!accepts) await read(new URL(uri, url).href);
}

await read(process.argv[2] ?? '');

export {};
