import { type ChildProcess, spawn } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';
import type { Result } from '../../schemas/result.ts';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const MAIN = join(ROOT, 'dist/cli/main.js');
export const STACK_TRACE = /^\s+at .*:\d+/m;

export interface Ended {
  code: number | null;
  stdout: string;
  stderr: string;
}

export interface Where {
  cwd: string;
  env?: NodeJS.ProcessEnv;
}

/** What the machine or the test runner sets must not reach the program under test. */
const INHERITED = /^(\w+_proxy|no_color|force_color|vitest\w*|alto_\w+)$/i;

export function start(program: string, args: string[], { cwd, env }: Where): Promise<Ended> & { child: ChildProcess } {
  const clean = Object.fromEntries(Object.entries(process.env).filter(([name]) => !INHERITED.test(name)));
  const child = spawn(program, args, { cwd, env: { ...clean, ...env }, stdio: ['ignore', 'pipe', 'pipe'] });
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr'] as const) {
    child[name].setEncoding('utf8').on('data', (text: string) => {
      output[name] += text;
    });
  }
  const ended = new Promise<Ended>((resolve, reject) => {
    child.on('error', reject).on('close', (code) => resolve({ code, ...output }));
  });
  return Object.assign(ended, { child });
}

/** An empty folder in which a test works as a user would. It goes when the test ends. */
export class Folder {
  readonly path = mkdtempSync(join(tmpdir(), 'alto-test-'));

  constructor() {
    onTestFinished(() => rmSync(this.path, { recursive: true, force: true }));
  }

  run(args: string[], env?: NodeJS.ProcessEnv): ReturnType<typeof start> {
    const running = start(process.execPath, [MAIN, ...args], { cwd: this.path, env });
    onTestFinished(() => void running.child.kill('SIGKILL'));
    return running;
  }

  at(name: string): string {
    return join(this.path, name);
  }

  write(name: string, content: string | Buffer | object): string {
    const raw = typeof content === 'string' || Buffer.isBuffer(content);
    writeFileSync(this.at(name), raw ? content : JSON.stringify(content, null, 2));
    return this.at(name);
  }

  read(name: string): string {
    return readFileSync(this.at(name), 'utf8');
  }

  result(folder = 'alto-report'): Result {
    return JSON.parse(this.read(`${folder}/result.json`));
  }

  /** The content of every file below a folder, by relative path. */
  files(folder = 'alto-report'): Record<string, string> {
    const names = readdirSync(this.at(folder), { recursive: true, encoding: 'utf8' });
    const files = names.filter((name) => /\.\w+$/.test(name)).sort();
    return Object.fromEntries(files.map((name) => [name, this.read(join(folder, name))]));
  }
}
