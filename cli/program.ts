import { basename, delimiter, dirname, relative, resolve, sep } from 'node:path';
import { shellWord } from '../reports/model/text.ts';
import { tool } from '../schemas/tool.ts';

interface Start {
  script: string;
  env: NodeJS.ProcessEnv;
}

/** The words that start us again as the user did. With `folder`, a path is given from there if it lies inside. */
export function programCommand(
  folder?: string,
  start: Start = { script: process.argv[1] ?? '', env: process.env },
): string {
  const { script, env } = start;
  const inside = folder !== undefined && script.startsWith(folder + sep);
  const path = inside ? relative(folder, script) : script;
  if (basename(script) !== tool.name) return `node ${shellWord(path)}`;
  // npm puts its folders on the PATH for this one command, and what npx fetched by a URL has no name to go by.
  const inNpmFolder = dirname(script).endsWith(`node_modules${sep}.bin`);
  const fetched = script.includes(`${sep}_npx${sep}`);
  if (inNpmFolder && env.npm_command !== undefined) return fetched ? shellWord(script) : `npx --no -- ${tool.name}`;
  const onPath = (env.PATH ?? '').split(delimiter).some((entry) => resolve(entry) === dirname(script));
  return onPath ? tool.name : shellWord(inside ? `.${sep}${path}` : path);
}
