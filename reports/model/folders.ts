import type { Result } from '../../schemas/result.ts';

const WINDOWS_DEVICE = /^(con|prn|aux|nul|com\d|lpt\d)$/;

/** Lower case and without dots, so that it is one folder on every file system and never the name of a report. */
function slug(text: string): string {
  const plain = text.normalize('NFKD').replace(/\p{M}/gu, '').toLowerCase();
  const name = plain
    .replace(/[^a-z0-9_]+/g, '-')
    .slice(0, 60)
    .replace(/^-|-$/g, '');
  return WINDOWS_DEVICE.test(name) ? `${name}-server` : name;
}

function placeOf(url: string): string {
  if (!URL.canParse(url)) return '';
  const { host, pathname } = new URL(url);
  return host + pathname;
}

/** The folder of each result's own files, beside the matrix. */
export function foldersOf(results: Pick<Result, 'target'>[]): string[] {
  const taken = new Set<string>();
  return results.map(({ target }) => {
    const stem = slug(target.name ?? '') || slug(placeOf(target.url)) || 'server';
    let folder = stem;
    for (let copy = 2; taken.has(folder); copy++) folder = `${stem}-${copy}`;
    taken.add(folder);
    return folder;
  });
}
