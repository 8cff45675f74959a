// Ways to run fewer checks than the setting `only` can choose.

import type { Check } from '../../harness/checks/check.ts';
import { run } from '../../harness/run.ts';
import type { Progress } from '../../library/index.ts';
import { optionsFor } from '../../library/options.ts';
import { allChecks, suites } from '../../suites/index.ts';
import { THOROUGH } from './thorough.ts';

/** Unlike `only`, a choice of checks leaves every rule in the result, so what fails on the side is seen too. */
export function judgeWith(checks: readonly Check[], url: string, { signal, onProgress, replay, ...settings }) {
  return run(suites, { ...optionsFor(url, settings), direct: true, signal, onProgress, replay }, checks);
}

/** Every check that can show one of the rules. */
export const checksShowing = (rules: string[]): Check[] =>
  allChecks.filter(({ rule, also = [] }) => [rule, ...also].some((id) => rules.includes(id)));

/** The rules' own checks. A rule that none of these can show adds every check that can. */
export function checksFor(rules: string[]): Check[] {
  const own = allChecks.filter(({ rule, property }) => rules.includes(rule) && !property);
  const others = rules.filter((id) => !own.some(({ rule, also }) => rule === id || also?.includes(id)));
  const chosen = new Set([...own, ...checksShowing(others)]);
  return allChecks.filter((check) => chosen.has(check));
}

/** For a test that one cause fails nothing else. A thorough run gives it all checks. */
export const checksAbout = (rules: string[]): readonly Check[] => (THOROUGH ? allChecks : checksShowing(rules));

/** With all its cases on that resource. */
export function onFirstResource(check: Check): Check {
  const subjects: Check['scope']['subjects'] = (site, options) =>
    check.scope.subjects(site, options).filter(({ name }, _, [first]) => name === first?.name);
  return { ...check, scope: { ...check.scope, subjects } };
}

/** The checks that open streams then meet only the first update stream of a server. */
export const onFirstStream = (checks: readonly Check[] = allChecks): Check[] =>
  checks.map((check) => (check.streams || check.needs ? onFirstResource(check) : check));

/** Ends a run after the check that brings it to that many failed rules. The others would only show the same again. */
export function stoppingAt(count: number) {
  const stop = new AbortController();
  let doneBefore = 0;
  const onProgress = ({ done, failures }: Progress): void => {
    if (done > doneBefore && failures >= count) stop.abort();
    doneBefore = done;
  };
  return { signal: stop.signal, onProgress };
}
