import type { Result } from '../../schemas/result.ts';

export function gateOf(result: Omit<Result, 'gate'>, failOn: 'must' | 'should'): Result['gate'] {
  const { requirements, aborted, incomplete } = result;
  const gated = failOn === 'should' ? ['MUST', 'SHOULD'] : ['MUST'];
  if (aborted || requirements.some(({ status }) => status === 'error')) return { failOn, exitCode: 3 };
  if (requirements.some(({ status, level }) => status === 'fail' && gated.includes(level))) {
    return { failOn, exitCode: 1 };
  }
  return { failOn, exitCode: incomplete.length > 0 ? 3 : 0 };
}
