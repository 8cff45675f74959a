import { isUtf8 } from 'node:buffer';
import { closeSync, openSync, readSync } from 'node:fs';
import { Ajv, type ErrorObject } from 'ajv';
import { findNodeAtLocation, type ParseError, parseTree, printParseErrorCode, visit } from 'jsonc-parser';
import { countKeys, member, outline, type Path, pointer, repeatedKeys, show } from '../../harness/index.ts';
import { didYouMean, UsageError } from '../settings/usage.ts';

const MAX_DEPTH = 100;
/** Finding a line means parsing again, slowly. */
const MOST_TO_LOCATE = 2 ** 24;

const CAUSES: Record<string, string> = {
  ENOENT: 'there is no such file',
  EISDIR: 'it is a folder',
  EACCES: 'permission is denied',
  ENOTDIR: 'a part of its path is not a folder',
  EEXIST: 'a file is in the way',
  ENOSPC: 'the disk is full',
};

/** The text itself is not quoted, since it may be a secret. */
const SYNTAX: Record<string, string> = {
  InvalidSymbol: 'a word or sign outside double quotes',
  InvalidCommentToken: 'comments are not allowed',
  InvalidEscapeCharacter: 'a backslash must be doubled',
};

export function causeOf(error: unknown): string {
  const { code = '', message } = error as NodeJS.ErrnoException;
  return CAUSES[code] ?? message;
}

/** Reads piece by piece, since the file can be a pipe that never ends. */
export function readBytes(path: string, what: string, maxMib: number): Buffer {
  const chunks: Buffer[] = [];
  let file: number | undefined;
  try {
    file = openSync(path, 'r');
    for (let total = 0; total <= maxMib * 2 ** 20; ) {
      const chunk = Buffer.allocUnsafe(2 ** 20);
      const size = readSync(file, chunk);
      if (size === 0) return Buffer.concat(chunks);
      chunks.push(size === chunk.length ? chunk : Buffer.from(chunk.subarray(0, size)));
      total += size;
    }
  } catch (error) {
    throw new UsageError(`Cannot read the ${what} ${path}: ${causeOf(error)}.`);
  } finally {
    if (file !== undefined) closeSync(file);
  }
  throw new UsageError(`The ${what} ${path} is larger than our limit of ${maxMib} MiB.`);
}

/** UTF-8 or UTF-16, with or without a byte-order mark. What we read starts with ASCII, so a zero byte gives UTF-16 away. */
export function decodeText(bytes: Buffer, path: string): string {
  const [first, second] = bytes;
  const little = (first === 0xff && second === 0xfe) || (first !== 0 && second === 0);
  const big = (first === 0xfe && second === 0xff) || (first === 0 && second !== 0);
  if ((little || big) && bytes.length % 2 === 0) {
    return (big ? Buffer.from(bytes).swap16() : bytes).toString('utf16le').replace(/^\uFEFF+/, '');
  }
  const text = bytes.toString();
  if (isUtf8(bytes)) return text.replace(/^\uFEFF+/, '');
  throw new UsageError(
    `${path}, line ${lineAt(text, text.indexOf('\uFFFD'))}: the file is neither UTF-8 nor UTF-16.`,
    'Save it as UTF-8.',
  );
}

function lineAt(text: string, offset: number): number {
  return (text.slice(0, offset).match(/\r\n|\r|\n/g)?.length ?? 0) + 1;
}

function syntaxError(path: string, text: string): UsageError {
  if (text.trim() === '') return new UsageError(`${path}, line 1: the file is empty.`, 'It should hold a JSON object.');
  let first: Pick<ParseError, 'error' | 'offset'> | undefined;
  const onError = (error: ParseError['error'], offset: number): void => {
    first ??= { error, offset };
  };
  visit(text, { onError }, { disallowComments: true });
  const code = first ? printParseErrorCode(first.error) : 'InvalidText';
  const cause = SYNTAX[code] ?? code.replace(/\B[A-Z]/g, ' $&').toLowerCase();
  const offset = first?.offset ?? 0;
  const comma = /,\s*$/.exec(text.slice(Math.max(0, offset - 1000), offset));
  if (comma && /[\]}]/.test(text[offset] ?? '')) {
    return new UsageError(
      `${path}, line ${lineAt(text, offset - comma[0].length)}: not valid JSON: a comma with nothing after it.`,
    );
  }
  return new UsageError(`${path}, line ${lineAt(text, offset)}: not valid JSON: ${cause}.`);
}

/** A JSON file that a person may have written. Each complaint names its line. */
export class JsonFile {
  readonly path: string;
  readonly json: unknown;
  private readonly text: string;

  constructor(path: string, what: string, maxMib: number) {
    this.path = path;
    this.text = decodeText(readBytes(path, what, maxMib), path);
    const bytes = Buffer.from(this.text);
    const { keys, depth } = outline(bytes);
    if (depth > MAX_DEPTH) throw new UsageError(`${path} is nested deeper than our limit of ${MAX_DEPTH}.`);
    try {
      this.json = JSON.parse(this.text);
    } catch {
      throw syntaxError(path, this.text);
    }
    const [repeated] = countKeys(this.json) === keys ? [] : repeatedKeys(bytes);
    if (repeated) throw this.complaint(repeated, `the key ${show(repeated.at(-1))} stands twice in one object.`);
  }

  complaint(at: Path, message: string, hint?: string): UsageError {
    const tree = this.text.length <= MOST_TO_LOCATE ? parseTree(this.text) : undefined;
    const node = tree && findNodeAtLocation(tree, [...at]);
    const offset = node?.parent?.type === 'property' ? node.parent.offset : node?.offset;
    return new UsageError(
      `${this.path}${offset === undefined ? '' : `, line ${lineAt(this.text, offset)}`}: ${message}`,
      hint,
    );
  }

  /** The content, once it fits the schema. */
  as<T>(schema: object): T {
    const validate = new Ajv({
      verbose: true,
      allErrors: this.text.length < 2 ** 20,
      ownProperties: true,
      allowUnionTypes: true,
      // The schemas are our own, and to check and tune one takes longer than to use it.
      validateSchema: false,
      code: { optimize: false },
    }).compile(schema);
    if (validate(this.json)) return this.json as T;
    const errors = validate.errors ?? [];
    // A misspelt key also shows as a missing one, and the misspelling is the better clue.
    throw this.explain(errors.find(({ keyword }) => keyword === 'additionalProperties') ?? (errors[0] as ErrorObject));
  }

  private explain({
    instancePath,
    keyword,
    params,
    parentSchema,
    message,
    data,
    propertyName,
  }: ErrorObject): UsageError {
    const at: (string | number)[] = [];
    for (const step of instancePath.split('/').slice(1)) {
      at.push(
        Array.isArray(member(this.json, ...at)) ? Number(step) : step.replaceAll('~1', '/').replaceAll('~0', '~'),
      );
    }
    const where = pointer(at) || 'the file';
    if (keyword === 'additionalProperties') {
      const key = String(params.additionalProperty);
      const known = Object.keys(parentSchema?.properties ?? {});
      return this.complaint(
        [...at, key],
        `unknown key ${show(key)}.`,
        didYouMean(key, known) ?? `The keys here are ${known.join(', ')}.`,
      );
    }
    if (propertyName !== undefined)
      return this.complaint([...at, propertyName], `${show(propertyName)} is not a valid name.`);
    // Where a string can stand for a number, it has to hold a variable.
    const [type, ...alternatives] = [parentSchema?.type].flat();
    if (
      alternatives.includes('string') &&
      (type === 'number' || type === 'integer') &&
      /^(pattern|type)$/.test(keyword)
    )
      return this.complaint(at, `${where} must be ${type}.`, `Write it without quotes, or as "\${NAME}".`);
    if (keyword === 'pattern') return this.complaint(at, `${where} is not well-formed: ${show(data)}.`);
    const allowed = params.allowedValues ?? (keyword === 'const' ? [params.allowedValue] : undefined);
    return this.complaint(
      at,
      `${where} ${allowed ? `must be ${allowed.map((value: unknown) => show(value)).join(' or ')}` : message}.`,
    );
  }
}
