import type { Exchange, FuzzCase, Graph, TimelineEntry } from '../../schemas/result.ts';
import type { Difference } from '../json/difference.ts';
import { describeValue } from '../json/peek.ts';
import { documentIn, keyLike } from '../json/salvage.ts';
import { type Path, pointer, show, typeName } from '../json/values.ts';

export interface Evidence {
  exchange: Exchange;
  timeline?: TimelineEntry[];
  graph?: Graph;
}

/** One instance of a broken rule. */
export interface Flaw {
  message: string;
  expected?: string;
  actual?: string;
  path?: string;
  evidence?: Evidence;
  case?: FuzzCase;
}

/** The flaw of a member that is missing, or is not what `expected` says. `parent` can show a misspelt name. */
export function misshapen(path: Path | string, value: unknown, expected: string, parent?: unknown): Flaw {
  const at = typeof path === 'string' ? path : pointer(path);
  const what = documentIn(value) ? 'a string that holds JSON (encoded twice)' : typeName(value);
  const similar = value === undefined ? keyLike(parent, at.slice(at.lastIndexOf('/') + 1)) : undefined;
  const clue = similar === undefined ? '' : `: there is a ${show(similar)}`;
  const message = `${at || 'the body'} is ${what}, where ${expected} belongs${clue}`;
  return { message, expected, actual: describeValue(value), path: at };
}

export function flawOf({ path, expected, actual, detail }: Difference, context: string): Flaw {
  const at = pointer(path);
  const what = actual === undefined ? 'is missing' : expected === undefined ? 'should not be there' : 'differs';
  return {
    message: `${context}: ${at} ${detail ?? what}`,
    expected: show(expected, 300),
    actual: show(actual, 300),
    path: at,
  };
}

/** The flaw of a member of a message that stands inside an envelope. */
export function enveloped(name: string, envelope: string): Flaw {
  const message = `/${name} is missing: it stands inside ${show(envelope)}`;
  return {
    message,
    expected: `"${name}" at the top of the message`,
    actual: pointer([envelope, name]),
    path: `/${name}`,
  };
}
