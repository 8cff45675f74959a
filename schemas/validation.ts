/** What `validate` gives, and writes as `result.json`. It is about saved messages, and names no rule as passed. */

export type SavedForm = 'body' | 'event stream' | 'multipart' | 'http' | 'har' | 'draft';

/** Lines and columns count from 1. */
export interface Place {
  file: string;
  line: number;
  column: number;
}

export interface SavedFinding extends Place {
  /** An error is a broken MUST about which there is no doubt. */
  severity: 'error' | 'warning';
  requirement: string;
  level: 'MUST' | 'SHOULD' | 'MAY';
  /** An event counts as a response. */
  side: 'request' | 'response';
  message: string;
  expected?: string;
  actual?: string;
  /** A JSON Pointer into the body. */
  path?: string;
  /** What would make it lawful, where the files cannot show that. It then never fails the gate. */
  doubt?: string;
  /** How many more of its sort the message has, which are not listed. */
  more?: number;
}

export interface Validation {
  format: 1;
  tool: { name: string; version: string };
  subject: 'saved messages';
  files: { name: string; form: SavedForm }[];
  selection: { only: string[]; skip: string[] };
  /** Each request, response and event that was judged. */
  messages: (Place & { side: SavedFinding['side']; mediaType?: string })[];
  findings: SavedFinding[];
  /** Where text is left out, or something could not be judged. */
  notes: (Place & { text: string })[];
  /** The requirements that have findings. */
  requirements: {
    id: string;
    level: SavedFinding['level'];
    subject: 'server' | 'client' | 'other';
    summary: string;
    link: string;
  }[];
  /** Why not all could be judged. */
  incomplete: string[];
  gate: { failOn: 'must' | 'should'; exitCode: 0 | 1 | 3 };
}
