import pc from 'picocolors';
import type { Tone } from '../model/outcome.ts';
import { oneLine } from '../model/text.ts';

/** Each of these makes its text safe for a terminal. */
export interface Paint {
  tone: (tone: Tone, text: string) => string;
  strong: (tone: Tone | undefined, text: string) => string;
  dim: (text: string) => string;
}

export function paintFor(colour: boolean): Paint {
  const { bold, dim, red, yellow, green, magenta, cyan } = pc.createColors(colour);
  const colours: Partial<Record<Tone, typeof dim>> = {
    fail: red,
    warning: yellow,
    error: magenta,
    pass: green,
    partial: green,
    untested: cyan,
  };
  const inTone = (tone: Tone, text: string): string => (colours[tone] ?? dim)(oneLine(text));
  return {
    tone: inTone,
    strong: (tone, text) => bold(tone ? inTone(tone, text) : oneLine(text)),
    dim: (text) => dim(oneLine(text)),
  };
}
