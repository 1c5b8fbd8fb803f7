import { createRequire } from 'node:module';
import { inspect } from 'node:util';
import { Command, CommanderError, Help, InvalidArgumentError, Option } from 'commander';
import { SettingsError } from '../../config/settings/error.js';
import { isExporterOnly } from '../../config/settings/exporter-flags.js';
import { addSettingFlags, givenFlags, plainSwitches } from '../../config/settings/flags.js';
import { loadSettings } from '../../config/settings/load.js';
import { nearest } from '../../config/settings/nearest.js';
import type { Settings } from '../../config/settings/settings.js';
import { parseDuration } from '../../parsers/duration.js';
import { DATE_ORDERS } from '../../parsers/time/dates.js';
import { ownArguments } from './arguments.js';
import { EXPLAIN_NOTES, REPLAY_NOTES } from './help-notes.js';
import { COMMANDER_OUTPUT, finish, printJson, warn, warnOfFailure } from './output.js';
import type { ReplayFlags } from './replay.js';

type Output = { json?: boolean };

/** EX_CONFIG of sysexits.h: starting again will not help. */
const EXIT_SETTINGS = 78;
/** To a monitoring check, `status` must never say 1 (warning) for its own failure. */
const EXIT_UNKNOWN = 3;
const ALL = /./;
const PROBE = /^(config|probe|path|self-test)\.|\.path$|^smartctl\.(device|device-exclude|scan|timeout)$/;
const SOCKET = /^(config|state)\./;

const { version } = createRequire(import.meta.url)('../../../package.json') as { version: string };

/** Those of `run`, once they have loaded. */
let daemonSettings: Settings | undefined;

const program = withFlagAdvice(new Command('drivewatch'))
  .description('Tells which drives are getting worse, which are slow, and what to do.')
  .version(version)
  // `report` prints the errors.
  .configureOutput({ ...COMMANDER_OUTPUT, outputError() {} })
  .addHelpText('after', examples(['status', 'run --label rack=r4', 'explain sda.json', 'run --help']));

command('run', 'Watch the drives of this host: logs, metrics and pushes', ALL, [
  'run',
  'run --web.listen-address :9633 --label rack=r4',
  "run --smartctl.device '/dev/bus/0;megaraid,1' --smartctl.interval 10m",
]).action(async (_: unknown, self: Command) => {
  daemonSettings = await settingsOf(self);
  const { run } = await import('./run.js');
  // A tool that is stuck on a dying drive must not hold up the stop.
  process.exit(await run(daemonSettings, () => settingsOf(self)));
});

command('probe', 'Do the privileged work for "run", over a Unix socket', PROBE, [
  'probe --probe.socket /run/drivewatch-probe/probe.sock',
  'probe --check',
])
  .option('--check', 'print the settings that the probe goes by, as JSON, and exit')
  .addHelpText('after', "\nRuns only the commands of a fixed table. Takes systemd's socket if it is given one.")
  // Only --check comes here: agent/probe/main.ts starts the probe.
  .action(async (_: unknown, self: Command) => {
    const { probeSettings } = await import('./probe.js');
    printJson(probeSettings(await settingsOf(self)));
    finish(0);
  });

command('status', "Show this host's drives, worst first, with what to do", /^(config|web|smartctl|nvme|state)\./, [
  'status',
  'status sda',
  'status --json',
])
  .argument('[drive]', "one drive's findings, tickets and trend: its device, id or serial")
  .option('--json', 'print one JSON object a drive')
  .addHelpText('after', '\nAsks a running daemon, else reads the drives once.')
  .addHelpText('after', 'Exit status: 0 ok or watch, 1 warning, 2 critical, 3 unknown.')
  .action(async (drive: string | undefined, options: Output, self: Command) => {
    const { status } = await import('./status.js');
    finish(await status(await settingsOf(self), { json: options.json, drive }));
  });

command('locate', "Light a drive's bay", /^(config\.|state\.|path\.sysfs)/, ['locate sda', 'locate sda --off'])
  .argument('<drive>', 'its device, id or serial; it may be missing or dead')
  .option('--off', 'turn the light off')
  .option('--json', 'print one JSON object')
  .addHelpText('after', '\nNeeds root, and an enclosure or a PCIe slot with an indicator. Exits with 1 if it cannot.')
  .action(async (drive: string, options: Output & { off?: boolean }, self: Command) => {
    const { locate } = await import('./locate.js');
    finish(await locate(await settingsOf(self), drive, options));
  });

command('explain', 'Normalize and judge saved smartctl or nvme-cli output', /^config\./, [
  'explain sda.json sdb.json',
  'explain --json - < sda.json',
])
  .argument('<file...>', 'saved output; - is standard input')
  .option('--json', 'print one JSON object a drive')
  .addHelpText('after', EXPLAIN_NOTES)
  .action(async (files: string[], options: Output, self: Command) => {
    const { explain } = await import('./explain.js');
    finish(await explain(files, await settingsOf(self), options));
  });

command('replay', 'Run recorded history through the analysis', /^(config\.|latency\.window|risk\.)/, [
  'replay diskstats.gz',
  'replay --json --latency.window 2m diskstats.txt',
  'replay --interval 5s iostat.log',
  'replay --join 2024-*.csv',
])
  .argument('<file...>', 'recorded history, gzipped or not; - is standard input')
  .option('--json', 'print one JSON object a record')
  .option('--join', 'read all files as one history, oldest first')
  .option('--interval <duration>', 'time between the reports of an iostat log that has no times', intervalSeconds)
  .addOption(new Option('--date-order <order>', 'of dates such as 03/04/2024').choices(DATE_ORDERS))
  .addHelpText('after', REPLAY_NOTES)
  .action(async (files: string[], options: ReplayFlags, self: Command) => {
    const { replay } = await import('./replay.js');
    finish(await replay(files, await settingsOf(self), options));
  });

command('check-config', 'Validate the settings and print them, secrets hidden', ALL, [
  'check-config',
  'check-config config.yaml',
])
  .argument('[file]', 'short for --config.file')
  .option('--json', 'print one JSON object')
  .action(async (file: string | undefined, options: Output, self: Command) => {
    const flags = givenFlags(self);
    if (file !== undefined && flags['config.file'] !== undefined)
      throw new SettingsError('check-config takes one file. Give it as an argument or as --config.file, not both.');
    const settings = await loadSettings({ ...flags, 'config.file': file ?? flags['config.file'] }, process.env);
    const { checkConfig } = await import('./check-config.js');
    finish(await checkConfig(settings, options));
  });

const ticket = withFlagAdvice(program.command('ticket'))
  .description("List and close the running daemon's tickets")
  .addHelpText('after', examples(['ticket list', 'ticket close 7KQ2M-9XD4T']));

command('list', 'Show the open tickets, worst first, with their repairs', SOCKET, ['ticket list --json'], ticket)
  .option('--all', "add each drive's last closed tickets")
  .option('--json', 'print one JSON object a ticket')
  .action(async (options: Output & { all?: boolean }, self: Command) => {
    const { listTickets } = await import('./ticket.js');
    finish(await listTickets(await settingsOf(self), options));
  });

command('close', 'Close a ticket', SOCKET, ['ticket close 7KQ2M-9XD4T'], ticket)
  .argument('<id>', 'as "ticket list" shows it, in any case')
  .option('--fix <step>', 'the number of the step that cured it')
  .option('--json', 'print one JSON object a closed ticket')
  .addHelpText('after', "\nA missing drive is forgotten, and a slow drive's present latency is accepted.")
  .action(async (id: string, options: Output, self: Command) => {
    const { closeTicket } = await import('./ticket.js');
    finish(await closeTicket(await settingsOf(self), id, options));
  });

// A reader such as `head` may leave early; the exit status still tells the result.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE' && commandName() !== 'run') process.exit(report(error));
});
await ownArguments(process.argv.slice(2), process.env)
  .then((args) => program.parseAsync(plainSwitches(args), { from: 'user' }))
  .catch((error: unknown) => finish(report(error)));

function command(name: string, description: string, shown: RegExp, uses: string[], parent = program): Command {
  const note =
    shown === ALL
      ? 'Flag --a.b-c is also variable DRIVEWATCH_A_B_C and YAML key a: {b_c: ...}.\nFlags win, then the environment, then the file.'
      : 'Takes every setting of "drivewatch run --help".';
  const added = addSettingFlags(parent.command(name).description(description), shown);
  return withFlagAdvice(added).addHelpText('after', `\n${note}\n${examples(uses)}`);
}

/** Makes errors throw. For an unknown flag, commander's own would echo the value after `=`, which may be a secret. */
function withFlagAdvice(self: Command): Command {
  return self.exitOverride((error) => {
    if (error.code !== 'commander.unknownOption') throw error;
    const [flag = ''] = self.parseOptions(self.args).unknown[0]?.split('=') ?? [];
    throw new SettingsError(`error: unknown option '${flag}'. ${flagAdvice(flag, self)}.`);
  });
}

function flagAdvice(flag: string, self: Command): string {
  if (isExporterOnly(flag)) return "It is smartctl_exporter's, and needs the flag --compat.smartctl-exporter";
  if (self.commands.length > 0) return 'Flags go after a command, such as "run". See "drivewatch --help"';
  // Commander suggests only flags that its help shows.
  const flags = [...self.options, ...new Help().visibleOptions(self)].flatMap((option) => option.long ?? []);
  return `The nearest valid flag is ${nearest(flag, flags).name}`;
}

function commandName(): string | undefined {
  return program.args[0] ?? process.argv[2];
}

/** smartctl_exporter's flags come with no command, and may be refused before `run` is put in front of them. */
function isDaemon(): boolean {
  return commandName() === 'run' || (program.args.length === 0 && (process.argv[2] ?? '-').startsWith('-'));
}

function examples(uses: string[]): string {
  return `\nExamples:\n${uses.map((use) => `  drivewatch ${use}`).join('\n')}`;
}

function settingsOf(self: Command): Promise<Settings> {
  return loadSettings(givenFlags(self), process.env);
}

/** Says what went wrong, and gives the exit status for it. */
function report(error: unknown): number {
  const { code, exitCode }: Partial<CommanderError> = error instanceof CommanderError ? error : {};
  if (exitCode === 0) return 0;
  const misuse = error instanceof SettingsError || error instanceof CommanderError;
  const text = misuse ? error.message : inspect(error);
  if (code !== 'commander.help') (isDaemon() ? warnOfFailure : warn)(text, daemonSettings);
  if (commandName() === 'status') return EXIT_UNKNOWN;
  return misuse ? EXIT_SETTINGS : 1;
}

/** A bare number is seconds, as it is to iostat. */
function intervalSeconds(text: string): number {
  const seconds = parseDuration(text) ?? parseDuration(`${text}s`);
  if (!seconds || seconds > 86_400) throw new InvalidArgumentError('Give a time of up to a day, such as 5s.');
  return seconds;
}
