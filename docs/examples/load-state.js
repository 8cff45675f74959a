// A driver for a server that reads each map from a file named after its resource ID. The folder is the argument.
import { existsSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { json } from 'node:stream/consumers';

const { maps } = await json(process.stdin);
const fileOf = (id) => join(process.argv[2], `${encodeURIComponent(id)}.json`);
if (!Object.keys(maps).every((id) => existsSync(fileOf(id)))) process.exit(22);
for (const [id, state] of Object.entries(maps)) {
  // The server must never read half a file.
  writeFileSync(`${fileOf(id)}.new`, JSON.stringify(state));
  renameSync(`${fileOf(id)}.new`, fileOf(id));
}
