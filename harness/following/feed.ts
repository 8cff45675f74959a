import type { TimelineEntry } from '../../schemas/result.ts';
import type { Resource } from '../resources/resource.ts';
import type { Evidence } from '../verdicts/flaws.ts';
import type { Untested } from '../verdicts/outcomes.ts';
import type { Copy } from './copy.ts';
import type { Timeline } from './timeline.ts';

/** Whatever keeps some copies up to date, such as a stream of events or a series of long polls. */
export interface Feed {
  /** The resource that provides it. */
  readonly service: Resource;
  readonly timeline: Timeline;
  /** The copies that still get updates. */
  readonly active: Copy[];
  /** Called after each update, and when the feed ends. */
  readonly listeners: Set<() => void>;
  /** When we last held off reading, which is time that the server must not be charged with. */
  readonly heldBackAt: number;
  /** While changes follow each other with no wait, an update can lawfully come to nothing. */
  hurried: boolean;
  /** Throws whatever keeps a check from going on with it. */
  assertSound(): void;
  /** All copies have been compared, so what comes now belongs to another change. */
  startNextRound(): void;
  /** What, other than a wrong update, would explain a copy that stays behind. */
  obstacle(awaitsUpdate: boolean): Untested | undefined;
  /** What it has brought, for a message about what it has not. */
  whatCame(): string;
  evidenceAt(culprit?: TimelineEntry, copyId?: string): Evidence;
}
