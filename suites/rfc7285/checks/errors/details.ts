import { type Evidence, type Expect, type RequirementId, show } from '../../../../harness/index.ts';
import type { AltoError, Code } from '../../messages/errors.ts';
import type { Mistake } from './mistakes.ts';

const FIELD = 'rfc7285/8.5.2/field';
const FULL_PATH = 'rfc7285/8.5.2/field-full-path';
const VALUE = 'rfc7285/8.5.2/value';
export const DETAIL_RULES: RequirementId[] = [FIELD, FULL_PATH, VALUE];

/** Gives the error if it has one of the codes. `what` is the whole name of the request. */
export function expectCode(
  reply: { error?: AltoError; status: number; evidence: Evidence },
  codes: readonly Code[],
  what: string,
  expect: Expect,
): AltoError | undefined {
  const { error, status } = reply;
  const expected = codes.length > 3 ? 'an ALTO error' : codes.join(' or ');
  if (!error) {
    expect.of(reply).fail({ message: `${what} was served`, expected, actual: `status ${status}` }, 'served');
    if (expect.id.startsWith('rfc7285')) expect.recorder.contradict('rfc7285/8.5/status', expect.id);
    return undefined;
  }
  const flaw = { message: `${what} got ${error.code}`, expected, actual: error.code, path: '/meta/code' };
  return expect.of(reply).that(codes.includes(error.code), flaw) ? error : undefined;
}

/** The names in a path, however it is punctuated, and without array indices. */
export function stepsOf(field: string): string[] {
  return field.split(/[/.[\]$#]/).filter((step) => !/^\d*$/.test(step));
}

const startsWith = (whole: string[], start: string[]): boolean => start.every((step, at) => whole[at] === step);

/** How well `field` names the member at `path`. A member inside that one names it too. */
function aimOf(field: unknown, path: string[]): 'whole' | 'part' | 'wrong' {
  const steps = typeof field === 'string' ? stepsOf(field) : [];
  if (steps.length === 0) return 'wrong';
  if (startsWith(steps, path) || startsWith(steps.toReversed(), path)) return 'whole';
  return steps.length === 1 && path.includes(steps[0] as string) ? 'part' : 'wrong';
}

/** An error can quote the part of a constraint or an address that is wrong, or the JSON of the enclosing member. */
function quotes(value: string, culprit: string | number): boolean {
  const text = String(culprit);
  const parts = [text, JSON.stringify(culprit), ...text.split(' '), text.replace(/^ipv\d:/, '')];
  return parts.includes(value) || Number(value) === culprit || (/^[[{]/.test(value) && value.includes(text));
}

export function judgeDetails(
  error: AltoError,
  { path, culprit, what }: Pick<Mistake, 'path' | 'culprit' | 'what'>,
  expect: Expect,
): void {
  const { code, field, value } = error;
  const cited = expect.of(error);
  if (code === 'E_SYNTAX') return;
  if (field !== undefined) {
    const aim = aimOf(field, path);
    const details = { expected: show(path.join('/')), actual: show(field), path: '/meta/field' };
    const flaw = { message: `for a request with ${what}, "field" is ${show(field)}`, ...details };
    const wantsWholePath = path.length > 1 && code === 'E_MISSING_FIELD';
    if (cited.rule(FIELD).that(aim !== 'wrong', flaw) && wantsWholePath)
      cited.rule(FULL_PATH).that(aim === 'whole', flaw);
  }
  if (typeof value !== 'string' || culprit === undefined) return;
  cited.rule(VALUE).that(quotes(value, culprit), {
    message: `for a request with ${what}, "value" is ${show(value)}`,
    expected: show(String(culprit)),
    actual: show(value),
    path: '/meta/value',
  });
}

/** An unsupported cost type can be blamed on its metric, its mode or the two together. */
export function judgeCostTypeDetails(
  error: AltoError,
  sent: Record<string, string>,
  what: string,
  expect: Expect,
): void {
  const steps = typeof error.field === 'string' ? stepsOf(error.field) : [];
  const blamed = Object.keys(sent).find((name) => steps.includes(name));
  if (blamed === undefined) {
    const culprit = Object.values(sent).find((text) => String(error.value).includes(text));
    judgeDetails(
      { ...error, value: culprit ?? error.value },
      { path: ['cost-type'], culprit: culprit ?? show(sent), what },
      expect,
    );
    return;
  }
  judgeDetails(error, { path: ['cost-type', blamed], culprit: sent[blamed], what }, expect);
  expect.of(error, FULL_PATH).that(steps.length > 1, {
    message: `for a request with ${what}, "field" is ${show(error.field)}`,
    expected: show(`cost-type/${blamed}`),
    actual: show(error.field),
    path: '/meta/field',
  });
}
