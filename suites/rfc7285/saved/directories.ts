import type { Check, RequirementId, Site } from '../../../harness/index.ts';
import { ExtensionPoint, metaMember, Untested } from '../../../harness/index.ts';
import type { SavedMessage, SavedSession } from '../../../harness/saved/index.ts';
import { checkSite } from '../../../harness/saved/index.ts';
import { offerChecks } from '../checks/offer.ts';
import { FROM_THE_IRD } from '../checks/shared/subjects.ts';
import { networkMap } from '../resources/network-map.ts';

const DEFAULT_MAP = 'rfc7285/9.2.2/default-map';
const MAY_BE_LINKED = 'unless another IRD links to this one';

/** Rules of later RFCs on what a server has to offer somewhere. */
export const offerRules = new ExtensionPoint<RequirementId>();

function isAboutOffers({ rule }: Check, site: Site): boolean {
  if (rule === 'rfc7285/6.1/one-map-per-cost-type') return false;
  return offerChecks.some((check) => check.rule === rule) || offerRules.in(site).includes(rule);
}

function omitsCostTypes({ documents }: SavedMessage): boolean {
  const within = ['', 'meta', 'meta,cost-types'];
  return documents.some(({ omissions }) => omissions.some(({ path }) => within.includes(path.join())));
}

/** Only a recording shows where a client started. Any other IRD may be a linked one, and an example a mere excerpt. */
export async function judgeDirectories(site: Site, messages: SavedMessage[], session: SavedSession): Promise<void> {
  const origins = messages.map(({ saved }) => saved.origin);
  const listsMap = site.all(networkMap).some(({ directory }) => directory === site.root);
  const namesMap = metaMember(site.root.json, 'default-alto-network-map') !== undefined;
  const isRecorded = origins.includes('recording');
  if (!isRecorded && !namesMap) site.partial ??= new Untested('It may not be the root IRD.');
  for (const check of session.setup.checks) {
    if (check.sends !== FROM_THE_IRD && check.rule !== 'rfc7285/9.2/directory') continue;
    if (check.rule === 'rfc7285/9.2.2/cost-type-names' && messages.some(omitsCostTypes)) continue;
    const isOffer = isAboutOffers(check, site);
    const needsRoot = check.rule === DEFAULT_MAP && !namesMap;
    if (!isRecorded && ((isOffer && origins.includes('example')) || (needsRoot && !listsMap))) continue;
    const doubt = !isRecorded && (isOffer || needsRoot) ? MAY_BE_LINKED : undefined;
    session.findings.turnTo(messages[0] as SavedMessage);
    await session.findings.under({ doubt }, () => checkSite(check, site, session));
  }
}
