import { checksOf, protocolOf, type Suite } from '../checks/suite.ts';
import { show } from '../json/values.ts';
import { unlessUntested } from '../verdicts/outcomes.ts';
import { judgeContentType, readAnswer } from './answers.ts';
import { holdsDirectory, sitesFor } from './directories.ts';
import { exchangesOf } from './exchanges.ts';
import { Findings } from './findings.ts';
import type { SavedMessage, SavedPair } from './message.ts';
import { type Placed, place } from './placing.ts';
import { knownKinds, knownTypes, pairUp } from './recognise.ts';
import type { SavedAnswer, SavedExchange } from './rules.ts';
import { type Ledger, type Note, SavedSession, type SavedSetup } from './session.ts';

export interface SavedOutcome {
  judged: SavedMessage[];
  findings: (Placed & { about: SavedMessage })[];
  notes: Note[];
}

async function judgeRequest(exchange: SavedExchange, session: SavedSession): Promise<void> {
  for (const rules of session.rules) await unlessUntested(() => rules.judgeRequest?.(exchange, session));
  exchange.faulty ||= exchange.redirectedFrom?.faulty;
}

async function judgeResponse(exchange: SavedExchange, session: SavedSession): Promise<SavedAnswer | undefined> {
  const { response, kind, resource } = exchange;
  if (!response || holdsDirectory(exchange, session)) return undefined;
  if (session.rules.some((rules) => rules.postpones?.(exchange))) return undefined;
  for (const rules of session.rules.toReversed()) if (await rules.judgeResponse?.(exchange, session)) return undefined;
  if (kind && !kind.unknown) {
    await judgeContentType(response, resource?.mediaType ?? kind.mediaType, session);
    return readAnswer(exchange, kind, session);
  }
  // A recording holds all sorts of traffic.
  if (response.saved.origin !== 'recording' && !response.isEmpty)
    session.note(response, `This is not judged: it is no ALTO message that we know (${show(response.contentType)}).`);
  return undefined;
}

/** Without what has no ALTO body to judge: the answers to other methods, and those whose body the file lacks. */
function withBodies(pairs: SavedPair[], session: SavedSession): SavedPair[] {
  const altoTypes = knownTypes(session).map(({ mediaType }) => mediaType);
  return pairs
    .filter(({ request }) => !['HEAD', 'OPTIONS'].includes(request?.saved.method ?? ''))
    .map(({ request, response }) => {
      if (!response?.saved.unsaved) return { request, response };
      if (response.saved.origin === 'file' || altoTypes.includes(response.mediaType ?? ''))
        session.passOver(response, 'The body of this response was not saved, so it is not judged.', true);
      return { request };
    });
}

async function judgeGroup(given: SavedPair[], session: SavedSession): Promise<void> {
  const pairs = pairUp(withBodies(given, session), session);
  const exchanges = exchangesOf(pairs, await sitesFor(pairs, session), session);
  for (const exchange of exchanges) {
    if (exchange.request) await judgeRequest(exchange, session);
    const answer = await judgeResponse(exchange, session);
    if (answer) session.answers.push(answer);
  }
  for (const answer of session.answers) await session.crossCheck(answer);
  for (const rules of session.rules) await rules.judgeTogether?.(exchanges, session);
}

/** The functions below take the suites in this form. */
export function withSavedRules(suites: readonly Suite[]): Promise<Suite[]> {
  return Promise.all(
    suites.map(async (suite) => {
      const { amendments = [] } = (await suite.loadSaved?.()) ?? {};
      return { ...suite, amendments: [...(suite.amendments ?? []), ...amendments] };
    }),
  );
}

function setupOf(suites: readonly Suite[], maxBodyBytes: number): SavedSetup {
  return { protocol: protocolOf(suites), checks: checksOf(suites), maxBodyBytes };
}

function ledgerFor(suites: readonly Suite[]): Ledger {
  const musts = suites.flatMap(({ requirements }) => requirements).filter(({ level }) => level === 'MUST');
  const ids = new Set(musts.map(({ id }) => id));
  return { findings: new Findings((rule) => ids.has(rule)), notes: [], judged: new Set() };
}

/** What a body that was saved alone can be said to be: media types, and the names of kinds. */
export function typesToName(suites: readonly Suite[]): string[] {
  const session = new SavedSession(setupOf(suites, 0), ledgerFor(suites));
  return [...knownTypes(session).map(({ mediaType }) => mediaType), ...knownKinds(session).map(({ name }) => name)];
}

/** Judges saved messages, and contacts nothing. Those of one group are held against each other. */
export async function judgeSaved(
  suites: readonly Suite[],
  groups: SavedPair[][],
  maxBodyBytes: number,
): Promise<SavedOutcome> {
  const setup = setupOf(suites, maxBodyBytes);
  const ledger = ledgerFor(suites);
  for (const group of groups) await judgeGroup(group, new SavedSession(setup, ledger));
  const findings = [...ledger.findings.byMessage].flatMap(([about, found]) =>
    place(about, found).map((placed) => ({ ...placed, about })),
  );
  return { judged: [...ledger.judged], findings, notes: ledger.notes };
}
