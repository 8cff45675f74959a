// A run judges cost types where the IRD defines them. An answer that comes without its entry gets the same checks.
import type { Path, RequirementId } from '../../../harness/index.ts';
import { ExtensionPoint, member, pointer } from '../../../harness/index.ts';
import type { SavedAnswer, SavedSession } from '../../../harness/saved/index.ts';
import { checkSite } from '../../../harness/saved/index.ts';
import { isCosts } from '../messages/costs.ts';
import { costTypeIn } from '../messages/meta.ts';

/** The rules of later RFCs whose checks read a cost type of the IRD, and hold for one in an answer too. */
export const costTypeRules = new ExtensionPoint<RequirementId[]>();

/** Most answers repeat a few types. */
const soundTypes = new WeakMap<SavedSession['setup'], Set<string>>();

function typesIn(meta: unknown): { json: unknown; path: Path }[] {
  const listed = member(meta, 'multi-cost-types');
  const several = Array.isArray(listed) ? listed.map((json, at) => ({ json, path: ['multi-cost-types', at] })) : [];
  return [{ json: member(meta, 'cost-type'), path: ['cost-type'] }, ...several].filter(({ json }) => costTypeIn(json));
}

export async function judgeCostTypes(
  { resource, content, message }: SavedAnswer,
  session: SavedSession,
): Promise<void> {
  if (!resource.standIn || !isCosts(content)) return;
  const rules = ['rfc7285/10.7/cost-type', ...costTypeRules.in(session.setup).flat()];
  const checks = session.setup.checks.filter(({ rule }) => rules.includes(rule));
  const sound = soundTypes.get(session.setup) ?? new Set();
  soundTypes.set(session.setup, sound);
  for (const { json, path } of typesIn(content.meta)) {
    if (sound.has(JSON.stringify(json))) continue;
    const before = session.findings.total;
    const name = String(member(json, 'cost-metric'));
    const site = session.standIns.siteOf({ meta: { 'cost-types': { [name]: json } } });
    const moved = { from: pointer(['meta', 'cost-types', name]), to: pointer(['meta', ...path]) };
    session.findings.turnTo(message);
    for (const check of checks) await session.findings.under({ moved }, () => checkSite(check, site, session));
    if (session.findings.total === before) sound.add(JSON.stringify(json));
  }
}
