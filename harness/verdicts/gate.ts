import type { Result } from '../../schemas/result.ts';

export function gateOf(result: Omit<Result, 'gate'>, failOn: 'must' | 'should'): Result['gate'] {
  const { requirements, aborted, incomplete } = result;
  const gated = failOn === 'should' ? ['MUST', 'SHOULD'] : ['MUST'];
  if (aborted || requirements.some(({ status }) => status === 'error'))
    return { failOn, unmet: [], stale: [], exitCode: 3 };
  if (requirements.some(({ status, level }) => status === 'fail' && gated.includes(level))) {
    return { failOn, unmet: [], stale: [], exitCode: 1 };
  }
  return { failOn, unmet: [], stale: [], exitCode: incomplete.length > 0 ? 3 : 0 };
}
