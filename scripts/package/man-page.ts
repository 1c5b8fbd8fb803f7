import { join } from 'node:path';
import { execa } from 'execa';
import { describeDefault, ROWS, yamlKey } from '../../config/settings/settings.js';
import { ROOT } from './root.js';

type Item = [term: string, text: string];

const FILES: Item[] = [
  ['/etc/drivewatch/config.yaml', 'The settings. Apply a change with "systemctl reload drivewatch".'],
  ['/var/lib/drivewatch', "The service's state, history, push spool and control socket."],
  ['/usr/share/drivewatch', 'Alert rules, a dashboard and drop-ins for RAID. From the tarball: under /usr/local.'],
];

/** drivewatch(1) in roff, from what the commands print for --help and from the table of settings. */
export async function manPage(version: string, date: Date): Promise<string> {
  const top = await help([]);
  const lines = [
    `.TH DRIVEWATCH 1 ${date.toISOString().slice(0, 10)} "drivewatch ${version}"`,
    '.nh\n.ad l',
    '.SH NAME\ndrivewatch \\- watch the health and latency of drives',
    '.SH SYNOPSIS\n.B drivewatch\n.I command\n.RI [ options ]',
    `.SH DESCRIPTION\n${roff(top[1] ?? '')}`,
    '.SH COMMANDS',
    ...(await commands([], top)),
    '.SH SETTINGS',
    roff('Flag --a.b-c is also variable DRIVEWATCH_A_B_C and YAML key a: {b_c: ...}.'),
    'Flags win, then the environment, then the file.',
    ...settings().map(item),
    '.SH EXIT STATUS\n78 means a wrong setting or a taken port. The service is not restarted after it.',
    '.SH FILES',
    ...FILES.map(item),
    '.SH SEE ALSO\n.BR smartctl (8),\n.BR nvme (1)',
  ];
  return `${lines.join('\n')}\n`;
}

/** The paragraphs of a command's help: usage, description, then lists and notes. */
async function help(words: string[]): Promise<string[]> {
  const { stdout } = await execa(process.execPath, [join(ROOT, 'dist/agent/cli/main.js'), ...words, '--help']);
  return stdout.split(/\n\n+/);
}

async function commands(words: string[], paragraphs: string[]): Promise<string[]> {
  const list = paragraphs.find((text) => text.startsWith('Commands:'));
  if (!list) return command(paragraphs);
  const paths = items(list).map(([term]) => [...words, term.replace(/[ |].*/, '')]);
  const own = paths.filter((path) => path.at(-1) !== 'help');
  return (await Promise.all(own.map(async (path) => commands(path, await help(path))))).flat();
}

function command([usage = '', description = '', ...rest]: string[]): string[] {
  const body = rest.flatMap((text) => {
    if (/^(Arguments|Options):/.test(text))
      return items(text).flatMap((one) => (one[0].endsWith('--help') ? [] : item(one)));
    if (text.startsWith('Examples:')) return `.PP\n.nf\n${roff(text)}\n.fi`;
    return /^(Settings:|Flag --|Takes every)/.test(text) ? [] : `.PP\n${roff(text)}`;
  });
  return [`.SS ${roff(usage.replace('Usage: ', ''))}`, `${roff(description)}.`, ...body];
}

function items(list: string): Item[] {
  const rows = list.replace(/\n {3,}/g, '  ').split('\n');
  return rows.slice(1).map((row) => {
    const [term = '', ...text] = row.trim().split(/ {2,}/);
    return [term, text.join(' ')];
  });
}

function settings(): Item[] {
  return ROWS.map(([name, row]) => {
    const { form, placeholder } = row.kind;
    const flag = form === 'switch' ? `--${name}` : `--${name} ${placeholder}`;
    const text = `${row.help}.${form === 'repeated' ? ' Repeatable.' : ''} Default: ${describeDefault(row) ?? 'none'}`;
    return [form === 'structured' ? `${yamlKey(name)} (file only)` : flag, text];
  });
}

function item([term, text]: Item): string {
  return `.TP\n\\fB${roff(term)}\\fR\n${roff(text)}`;
}

function roff(text: string): string {
  return text.replaceAll('\\', '\\e').replaceAll('-', '\\-').replaceAll("'", '\\(aq').replace(/^\./gm, '\\&.');
}
