/** The options of a run. Each has the meaning of the command-line flag of the same name. Times are in seconds. */
export interface Settings {
  only?: string[];
  skip?: string[];
  resource?: string[];
  quick?: boolean;
  onlyFailed?: boolean;
  out?: string;
  verbose?: boolean;
  har?: string;
  name?: string;
  failOn?: 'must' | 'should';
  require?: string[];
  requireAll?: string[];
  baseline?: string;
  updateBaseline?: boolean;
  timeout?: number;
  wait?: number;
  maxTime?: number;
  watch?: number;
  trigger?: string;
  triggerCmd?: string;
  driver?: string;
  driverCmd?: string;
  dataset?: string;
  seed?: number;
  fuzzRuns?: number;
  fuzzTime?: number;
  header?: string[];
  user?: string;
  cacert?: string;
  cert?: string;
  key?: string;
  insecure?: boolean;
  http2?: boolean;
  http2PriorKnowledge?: boolean;
  allowOrigin?: string[];
  mapOrigin?: string[];
  concurrency?: number;
  rate?: number;
  maxBody?: number;
  maxIrds?: number;
  /** Valid requests by resource ID, for resources that we cannot query unaided. */
  inputs?: Record<string, Record<string, unknown>>;
}

export interface Flag {
  /** What stands for the value in the help. A flag with none is a switch. */
  value?: string;
  type: 'text' | 'path' | 'list' | 'switch' | 'level' | 'number' | 'integer';
  help: string;
  /** A number must be above this, or at least `min`. */
  above?: number;
  min?: number;
  fallback?: number | string;
}

const text = (value: string, help: string): Flag => ({ type: 'text', value, help });
const path = (help: string): Flag => ({ type: 'path', value: 'file', help });
const list = (value: string, help: string): Flag => ({ type: 'list', value, help: `${help} (repeatable)` });
const seconds = (help: string, limits: Partial<Flag>): Flag => ({ type: 'number', value: 'seconds', help, ...limits });
const count = (help: string, limits: Partial<Flag>): Flag => ({ type: 'integer', value: 'n', help, ...limits });

/** The one table behind the command line, the config file and its schema. It loads nothing, so --help is quick. */
export const FLAGS = {
  only: list('prefix', 'judge only the requirements with this ID prefix'),
  skip: list('prefix', 'leave out the requirements with this ID prefix'),
  resource: list('id', 'judge only this resource; what it depends on is still read'),
  quick: { type: 'switch', help: 'no generated cases, no wait for a keep-alive, and --timeout 2 unless one is given' },
  onlyFailed: { type: 'switch', help: 'judge only what failed or warned in the result in --out, with its seed' },
  out: { type: 'path', value: 'dir', help: 'where the reports go', fallback: 'alto-report' },
  verbose: { type: 'switch', help: 'list every requirement on the terminal' },
  har: path('write all traffic to this HAR file, with secrets masked'),
  name: text('text', 'what the reports call the server'),
  failOn: {
    type: 'level',
    value: 'level',
    help: 'the lowest level that fails the run: must or should',
    fallback: 'must',
  },
  require: list('prefix', 'fail if this part is not offered, or none of it could be tested'),
  requireAll: list('prefix', 'fail unless every MUST of this part that applies held on every resource'),
  baseline: path('known failures, which do not fail the run'),
  updateBaseline: { type: 'switch', help: 'write the failures of this run to the baseline' },
  timeout: seconds('the longest wait for one answer or event', { above: 0, fallback: 10 }),
  wait: seconds('wait this long for a server that is still starting', { min: 0 }),
  maxTime: seconds('end the run after this long, and report it as incomplete', { above: 0 }),
  watch: seconds('listen this long for changes that the server makes by itself', { min: 0 }),
  trigger: text('url', 'POST here to make the server change its data'),
  triggerCmd: text('command', 'run this to make the server change its data'),
  driver: text('url', "PUT a state here to set the server's data"),
  driverCmd: text('command', "pipe a state into this to set the server's data"),
  dataset: path('the state that the server must hold; a driver loads it first'),
  seed: count('the seed of all random choices', { min: -(2 ** 53) }),
  fuzzRuns: count('generated cases for each property; 0 turns them off', { min: 0, fallback: 40 }),
  fuzzTime: seconds('generate cases for this long in all, in place of --fuzz-runs', { above: 0 }),
  header: list('header', "send 'Name: value' to the target's origin"),
  user: text('name:password', 'log in with Digest or Basic'),
  cacert: path('trust this certificate authority (PEM)'),
  cert: path('a client certificate (PEM)'),
  key: path('the key of the client certificate (PEM)'),
  insecure: { type: 'switch', help: "do not verify the server's certificate" },
  http2: { type: 'switch', help: 'use HTTP/2 if the server speaks it' },
  http2PriorKnowledge: { type: 'switch', help: 'use HTTP/2 without asking, also in clear text' },
  allowOrigin: list('origin', 'also contact this origin'),
  mapOrigin: list('from=to', 'reach an advertised origin at another address'),
  concurrency: count('the most requests at once', { min: 1, fallback: 8 }),
  rate: { type: 'number', value: 'n', help: 'the most requests a second', above: 0 },
  maxBody: {
    type: 'number',
    value: 'mib',
    help: 'the largest body or event, in MiB once decoded',
    above: 0,
    fallback: 256,
  },
  maxIrds: count('the most IRDs to follow', { min: 1, fallback: 1000 }),
} as const satisfies Record<Exclude<keyof Settings, 'inputs'>, Flag>;

export const flags = Object.entries(FLAGS) as [keyof typeof FLAGS, Flag][];

export function flagName(setting: string): string {
  return setting.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
}
