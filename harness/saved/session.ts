import type { Check } from '../checks/check.ts';
import type { JsonObject } from '../json/values.ts';
import type { VersionTag } from '../resources/content.ts';
import type { Kind } from '../resources/kind.ts';
import type { Protocol } from '../resources/protocol.ts';
import { TagHistory } from '../resources/tag-history.ts';
import type { Flaw } from '../verdicts/flaws.ts';
import { Observations } from '../verdicts/observations.ts';
import { OverLimit, unlessUntested } from '../verdicts/outcomes.ts';
import { Recorder } from '../verdicts/recorder.ts';
import type { RequirementId } from '../verdicts/requirement.ts';
import type { Findings } from './findings.ts';
import type { SavedMessage } from './message.ts';
import { type SavedAnswer, type SavedInput, type SavedRules, savedRules } from './rules.ts';
import { StandIns } from './stand-ins.ts';
import type { Position } from './text/passage.ts';

export interface Note extends Position {
  text: string;
  /** Set if a limit of ours, or a gap in the file, kept us from judging something. */
  incomplete?: boolean;
}

/** What the judging of all files adds to. */
export interface Ledger {
  findings: Findings;
  notes: Note[];
  judged: Set<SavedMessage>;
}

export interface SavedSetup {
  protocol: Protocol;
  checks: readonly Check[];
  maxBodyBytes: number;
}

/** The rules that a body breaks as a whole, and not at some member. */
class WholeBodyFaults extends Observations {
  readonly rules: RequirementId[] = [];

  override fail(rule: RequirementId, _resource: string, _kind: string, describe: () => Flaw): void {
    if (!this.rules.includes(rule) && !describe().path) this.rules.push(rule);
  }
}

/** Judges messages that belong together. */
export class SavedSession {
  readonly protocol: Protocol;
  readonly findings: Findings;
  readonly rules: SavedRules[];
  readonly standIns: StandIns;
  /** By resource ID and tag, the answers that others can depend on. */
  readonly versions = new Map<string, Map<string, SavedAnswer>>();
  /** All that have been read, apart from the events of streams. */
  readonly answers: SavedAnswer[] = [];
  private readonly history: TagHistory;

  constructor(
    readonly setup: SavedSetup,
    private readonly ledger: Ledger,
  ) {
    this.protocol = setup.protocol;
    this.findings = ledger.findings;
    this.rules = savedRules.in(setup);
    this.history = new TagHistory(this.findings);
    this.standIns = new StandIns(setup.protocol);
  }

  recorderFor(message: SavedMessage, resource = 'the message'): Recorder {
    this.findings.turnTo(message);
    return new Recorder(this.findings, resource);
  }

  note({ saved }: SavedMessage, text: string): void {
    this.ledger.notes.push({ ...saved.start.positionAt(0), text });
  }

  /** Counts the message as judged. */
  count(message: SavedMessage): void {
    this.ledger.judged.add(message);
  }

  versionNamed({ resourceId, tag }: VersionTag): SavedAnswer | undefined {
    return this.versions.get(resourceId)?.get(tag);
  }

  /** For a full answer. Its tag must not have come with other content. */
  recordVersion({ message, resource, content }: SavedAnswer): void {
    this.findings.turnTo(message);
    this.history.record(resource, content);
  }

  impliedInput(kind: Kind, answer: SavedMessage): JsonObject | undefined {
    const parts = this.rules.flatMap((rules) => rules.impliedInput?.(kind, answer) ?? []);
    return parts.length > 0 ? Object.assign({}, ...parts) : undefined;
  }

  /** Holds the input for a resource to the rules of all RFCs. Gives whether it keeps them. */
  async judgeInput(input: SavedInput, within: string[] = []): Promise<boolean> {
    const before = this.findings.count;
    await this.findings.under({ within }, async () => {
      for (const rules of this.rules) await unlessUntested(() => rules.judgeInput?.(input, this));
    });
    return this.findings.count === before;
  }

  async crossCheck(answer: SavedAnswer): Promise<void> {
    for (const rules of this.rules) await unlessUntested(() => rules.judgeAnswer?.(answer, this));
  }

  /**
   * Judges a body with a reader of a run. Faults of syntax are reported in their places, and the reader then gets what
   * was meant. `parse` is the part of the reader that would have reported them.
   */
  async read<T>(
    message: SavedMessage,
    read: (body: Buffer, recorder: Recorder) => T,
    parse: (body: Buffer, recorder: Recorder) => unknown = read,
  ): Promise<T | undefined> {
    const { maxBodyBytes } = this.setup;
    const recorder = this.recorderFor(message);
    return unlessUntested(async () => {
      try {
        if (Buffer.byteLength(message.saved.content.text) > maxBodyBytes)
          throw new OverLimit(`The body is larger than our limit of ${maxBodyBytes / 2 ** 20} MiB (--max-body).`);
        this.count(message);
        this.noteOmissions(message);
        await this.reportSlips(message, parse, recorder);
        return await read(message.body, recorder);
      } catch (error) {
        if (error instanceof OverLimit) this.giveUp(message, error);
        throw error;
      }
    });
  }

  giveUp(message: SavedMessage, limit: OverLimit): void {
    this.passOver(message, limit.message.replace(/^the message sent/, 'The body is'), true);
  }

  /** Takes the message out of the count, and says why. */
  passOver(message: SavedMessage, text: string, incomplete: boolean): void {
    this.ledger.judged.delete(message);
    this.ledger.notes.push({ ...message.saved.start.positionAt(0), text, incomplete });
  }

  private noteOmissions({ documents, saved }: SavedMessage): void {
    const [offset] = documents.flatMap(({ start, omissions: [first] }) => (first ? [start + first.offset] : []));
    if (offset === undefined) return;
    this.ledger.notes.push({ ...saved.content.positionAt(offset), text: 'Text is left out here. The rest is judged.' });
  }

  private async reportSlips(
    message: SavedMessage,
    parse: (body: Buffer, recorder: Recorder) => unknown,
    recorder: Recorder,
  ): Promise<void> {
    const slips = message.documents.flatMap(({ start, slips }) => slips.map((slip) => ({ ...slip, start })));
    if (slips.length === 0) return;
    const brokenBy = async (body: Buffer): Promise<RequirementId[]> => {
      const seen = new WholeBodyFaults();
      await unlessUntested(() => parse(body, new Recorder(seen, recorder.resource)));
      return seen.rules;
    };
    const asSaved = await brokenBy(message.original);
    const asMeant = await brokenBy(message.body);
    const rule = asSaved.find((id) => !asMeant.includes(id)) ?? asSaved.at(-1);
    if (!rule) return;
    for (const { start, offset, cause } of slips) {
      await this.findings.under({ offset: start + offset }, () =>
        recorder.fail(rule, { message: `this is not JSON: ${cause}` }, 'syntax'),
      );
    }
  }
}
