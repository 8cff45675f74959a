import { createRequire } from 'node:module';
import { Ajv } from 'ajv';
import { expect, test } from 'vitest';
import { maskerFor } from '../../harness/index.ts';
import { HarFile } from '../../library/har/file.ts';
import { MaskedText } from '../../library/har/masked-text.ts';
import { judge } from '../../library/index.ts';
import { optionsFor } from '../../library/options.ts';
import { Folder } from '../cli/command.ts';
import { behind, closedUrl, EVERY_KIND, failures, listen } from '../network/servers.ts';

const SECRET = 'hush-hush-0123456789';
const OPTIONS = optionsFor('http://127.0.0.1:1/', { header: [`X-Key: ${SECRET}`] });

interface Entry {
  comment?: string;
  request: { method: string; postData?: { text: string } };
  response: { status: number; content: { mimeType: string; text: string } };
}

/** The entries of a file that fits the schema of the har-schema package. */
function entriesOf(text: string): Entry[] {
  const require = createRequire(import.meta.url);
  const formats = { uri: (uri: string) => URL.canParse(uri), 'date-time': (date: string) => Date.parse(date) > 0 };
  const ajv = new Ajv({ strict: false, formats, logger: false }).addMetaSchema(
    require('ajv/dist/refs/json-schema-draft-06.json'),
  );
  const har = JSON.parse(text);
  ajv.addSchema(Object.values(require('har-schema'))).validate('har.json#', har);
  expect(ajv.errors).toBeNull();
  return har.log.entries;
}

test('--har holds every request that the server saw, streams and logins too, and no secret', async () => {
  const folder = new Folder();
  let requests = 0;
  const echoing = behind(
    (_, response, pass) => {
      requests++;
      response.setHeader('x-echo', SECRET).setHeader('set-cookie', 'session=cookie-value');
      pass();
    },
    { digest: { user: 'ada', password: 'open-sesame' } },
  );
  const { url } = await listen(echoing);
  const access = { user: 'ada:open-sesame', header: [`X-Key: ${SECRET}`] };
  const result = await judge(`${url}?token=query-token`, { ...EVERY_KIND, ...access, har: folder.at('new/all.har') });
  expect(failures(result)).toEqual([]);
  const text = folder.read('new/all.har');
  expect(text).not.toMatch(/hush-hush|open-sesame|cookie-value|query-token|response=/);
  const entries = entriesOf(text);
  expect(entries.length).toBeGreaterThanOrEqual(requests);
  expect(entries.map(({ response }) => response.status)).toContain(401);
  const streams = entries.filter(({ response }) => response.content.mimeType.includes('event-stream'));
  expect(streams.some(({ response }) => /control-uri.*stopped/s.test(response.content.text))).toBe(true);
  expect(streams.every(({ request }) => request.postData?.text.includes('"add"'))).toBe(true);
});

test('a request with no answer is there too, and a path that cannot be written is a usage error', async () => {
  const folder = new Folder();
  const url = await closedUrl();
  await judge(url, { har: folder.at('down.har') });
  expect(entriesOf(folder.read('down.har'))[0]).toMatchObject({
    response: { status: 0 },
    comment: expect.stringContaining('ECONNREFUSED'),
  });
  await expect(judge(url, { har: folder.path })).rejects.toThrow('it is no plain file');
  const baseline = folder.write('known.json', { known: [] });
  await expect(judge(url, { har: baseline, baseline })).rejects.toThrow('the run reads that file');
});

test('a long body comes out whole, whatever characters its pieces end in', () => {
  const folder = new Folder();
  const file = new HarFile(folder.at('long.har'), OPTIONS);
  const exchange = file.begin({ method: 'GET', url: new URL(OPTIONS.url), headers: [] });
  const text = `"😀\\é\n${SECRET} `.repeat(30_000);
  const bytes = Buffer.from(text);
  for (let at = 0; at < bytes.length; at += 9973) exchange.data(bytes.subarray(at, at + 9973));
  expect(file.close()).toBeUndefined();
  const [{ response }] = JSON.parse(folder.read('long.har')).log.entries;
  expect(response.content.text === text.replaceAll(SECRET, '[redacted]')).toBe(true);
});

test('of an endless body, only a bounded piece is held back', () => {
  const masked = new MaskedText(maskerFor(OPTIONS));
  for (let count = 0; count < 64; count++) masked.add(Buffer.alloc(2 ** 16, 'a'));
  expect(masked.end().length).toBeLessThan(2 ** 19);
});
