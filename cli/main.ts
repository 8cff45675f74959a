#!/usr/bin/env node
import { Command, CommanderError, Option } from 'commander';
import { FLAGS, flagName, flags } from '../library/settings/settings.ts';
import { tool } from '../schemas/tool.ts';

// Each command loads its code when it runs, which keeps --help and --version quick.

const collect = (value: string, earlier: string[] = []): string[] => [...earlier, value];
const toNumber = (text: string): number => (text.trim() === '' ? Number.NaN : Number(text));

function withRunOptions(command: Command): Command {
  for (const [name, { type, value, help, fallback }] of flags) {
    const option = new Option(
      `--${flagName(name)}${value ? ` <${value}>` : ''}`,
      fallback === undefined ? help : `${help} (default ${fallback})`,
    );
    if (type === 'list') option.argParser(collect);
    if (type === 'number' || type === 'integer') option.argParser(toNumber);
    command.addOption(option);
  }
  return command
    .option('--config <file>', 'options, named targets and sample inputs from a JSON file')
    .option('--target <name>', 'judge only this target of the config file (repeatable)', collect);
}

function withServerOptions(command: Command): Command {
  return command
    .option('--state <file>', 'serve this state in place of the built-in one')
    .option('--fault <name>', 'break a rule on purpose (repeatable)', collect)
    .option('--variant <name>', 'differ in a lawful way (repeatable)', collect);
}

function exitingWith<A extends unknown[]>(action: (...args: A) => Promise<number>): (...args: A) => Promise<void> {
  return async (...args) => {
    process.exitCode = await action(...args);
  };
}

const program = new Command(tool.name)
  .description('Judges an ALTO server against RFC 7285, RFC 8895 and their extensions.')
  .usage('<ird-url> [options]\n       alto-conformance <command> [options]')
  .version(tool.version)
  .showHelpAfterError('Run with --help to see the options.')
  .exitOverride();

const run = withRunOptions(program.command('run', { isDefault: true }))
  .description('judge a server (the default command)')
  .argument('[ird-url]', 'the URL of its Information Resource Directory')
  .action(exitingWith(async (url, options) => (await import('./run.ts')).judgeTargets(url, options)));

withServerOptions(withRunOptions(program.command('demo')))
  .description('judge the built-in reference server, with its driver')
  .action(exitingWith(async (options) => (await import('./demo.ts')).demoCommand(options)));

withServerOptions(program.command('serve'))
  .description('run the reference server')
  .option('--port <n>', 'the port; 0 picks a free one (default 8080, or a free one if that is taken)', toNumber)
  .option('--host <address>', 'the address to bind to', '127.0.0.1')
  .option('--tls-cert <file>', 'serve https with this certificate (PEM)')
  .option('--tls-key <file>', 'the key of that certificate (PEM)')
  .option('--client-ca <file>', 'demand a client certificate from this authority (PEM)')
  .option('--digest <name:password>', 'demand this login, by HTTP Digest')
  .option('--list', 'list the faults and variants, and exit')
  .action(exitingWith(async (options) => (await import('./serve.ts')).serveCommand(options)));

program
  .command('requirements')
  .description('list the requirements')
  .argument('[prefix]', 'such as rfc8895/7')
  .option('--json', 'print them as JSON')
  .action(
    exitingWith(async (prefix, options) => (await import('./catalogue.ts')).requirementsCommand(prefix, options)),
  );

program
  .command('explain')
  .description('show one requirement, and what its checks send and expect')
  .argument('<id>', 'such as rfc7285/11.2.2/complete')
  .action(exitingWith(async (id) => (await import('./catalogue.ts')).explainCommand(id)));

program
  .command('report')
  .description('draw the reports again; several results give an interop matrix')
  .argument('<result.json...>')
  .option('--out <dir>', 'where the reports go', 'alto-report')
  .action(exitingWith(async (paths, options) => (await import('./report.ts')).reportCommand(paths, options)));

program
  .command('compare')
  .description('show what broke, was mended or is no longer tested; exit 1 on the first or last')
  .argument('<old.json>')
  .argument('<new.json>')
  .option('--out <dir>', 'where compare.md goes', 'alto-report')
  .action(
    exitingWith(async (older, newer, options) => (await import('./compare.ts')).compareCommand(older, newer, options)),
  );

program
  .command('validate')
  .description('judge saved messages or the examples of a draft, with no server')
  .argument('<file...>', 'JSON, an event stream, multipart, HTTP messages, HAR or a draft; "-" is standard input')
  .option('--type <media-type>', 'what each body with no headers is; the name of a kind will also do')
  .option('--out <dir>', 'write reports to this folder')
  .option('--fail-on <level>', '"should" lets a broken SHOULD fail too (default must)')
  .option('--only <prefix>', 'report only the requirements with this ID prefix (repeatable)', collect)
  .option('--skip <prefix>', 'leave out the requirements with this ID prefix (repeatable)', collect)
  .option('--max-body <mib>', `${FLAGS.maxBody.help} (default ${FLAGS.maxBody.fallback})`, toNumber)
  .action(exitingWith(async (paths, options) => (await import('./validate.ts')).validateCommand(paths, options)));

withServerOptions(withRunOptions(program.command('replay')))
  .description('run a generated case again, or a folder of them')
  .argument('<case.json|folder>')
  .argument('[ird-url]')
  .option('--demo', 'replay on the built-in reference server, in place of a URL')
  .action(
    exitingWith(async (path, url, options) => {
      const onReference = options.demo || options.state || options.fault || options.variant;
      if (onReference) return (await import('./demo.ts')).replayOnDemo(path, url, options);
      return (await import('./replay.ts')).replayCommand(path, url, options);
    }),
  );

program.addHelpText('after', () => {
  const options = run.helpInformation().replace(/^[\s\S]*?Options:/, '');
  return `\nOptions of run, demo and replay:${options}\nExit codes: 0 passed, 1 failed, 2 wrong usage, 3 could not judge.`;
});

// A reader that has seen enough, such as head, must not turn the verdict into a crash.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => {});

/** Any word would be taken for the URL of the default command, and its arguments blamed. */
async function refuseMisspelt(word = ''): Promise<void> {
  const commands = [...program.commands.map((each) => each.name()), 'help'];
  if (!/^[a-z]+$/i.test(word) || commands.includes(word)) return;
  const { didYouMean, UsageError } = await import('../library/settings/usage.ts');
  const hint = didYouMean(word, commands) ?? 'A URL starts with http:// or https://, and --help lists the commands.';
  throw new UsageError(`"${word}" is neither a command nor a URL.`, hint);
}

try {
  if (process.argv.length <= 2) program.help({ error: true });
  await refuseMisspelt(process.argv[2]);
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : 2;
  else process.exitCode = (await import('./complain.ts')).complain(error);
}
