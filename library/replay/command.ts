import { resolve } from 'node:path';
import { isPublicHeader, maskerFor, type Options } from '../../harness/index.ts';
import { shellWord } from '../../reports/model/text.ts';
import { flagName, type Settings } from '../settings/settings.ts';

/** What a case needs besides the server's address, the credentials and the driver. */
const SWITCHES = ['insecure', 'http2', 'http2PriorKnowledge'] as const;
const FILES = ['cacert', 'cert', 'key', 'dataset'] as const;
const VALUES = ['timeout', 'concurrency', 'rate', 'maxBody', 'maxIrds'] as const;

/** We cannot know the secrets inside a command, so one that may hold any is not repeated. */
const HINTS_AT_A_SECRET = /auth|bearer|token|pass|pwd|secret|key|cookie|sig|--user|--header|\s-[uHp]|:\/\/[^/\s]*@/i;

/** A shell fills this in from the variable, and names the variable if it is not set. */
function blank(name: string): string {
  return `"\${ALTO_${name.toUpperCase().replace(/\W/g, '_')}:?}"`;
}

function credentials({ login, headers }: Options): string[] {
  const user = login ? ['--user', blank('login')] : [];
  const lines = headers.map(([name, value]) =>
    isPublicHeader(name) ? shellWord(`${name}: ${value}`) : shellWord(`${name}: `) + blank(name),
  );
  return [...user, ...lines.flatMap((line) => ['--header', line])];
}

/**
 * The URL and the options with which a case of this run runs again, as shell text. A driver's command is the user's own
 * business, so it is a blank in what may be `published`.
 */
export function replayArguments(settings: Settings, options: Options, published: boolean): string {
  const mask = maskerFor(options);
  const urlWord = (url: string, name: string): string =>
    mask(url) !== url || /\/\/[^/]*@/.test(url) ? blank(name) : shellWord(url);
  const { driver, driverCmd } = settings;
  const words = [urlWord(options.url, 'url')];
  if (driver) words.push('--driver', urlWord(driver, 'driver'));
  if (driverCmd) {
    const hidden = published || mask(driverCmd) !== driverCmd || HINTS_AT_A_SECRET.test(driverCmd);
    words.push('--driver-cmd', hidden ? blank('driver-cmd') : shellWord(driverCmd));
  }
  words.push(...credentials(options));
  for (const origin of options.allowOrigins) words.push('--allow-origin', shellWord(origin));
  for (const pair of options.mapOrigins) words.push('--map-origin', shellWord(pair.join('=')));
  for (const name of SWITCHES) if (settings[name]) words.push(`--${flagName(name)}`);
  for (const name of FILES) if (settings[name]) words.push(`--${name}`, shellWord(resolve(settings[name])));
  for (const name of VALUES)
    if (settings[name] !== undefined) words.push(`--${flagName(name)}`, String(settings[name]));
  return words.join(' ');
}
