import { type Command, Option } from 'commander';
import type { Flags } from './load.js';
import { describeDefault, FLAG_ROWS } from './settings.js';

/** Gives a command every setting's flag. Its help shows those that `shown` matches. */
export function addSettingFlags(command: Command, shown: RegExp): Command {
  for (const [name, row] of FLAG_ROWS) {
    const { form, placeholder } = row.kind;
    const usual = describeDefault(row);
    const help = `${row.help}${form === 'repeated' ? '; repeatable' : ''}${usual ? ` (default: ${usual})` : ''}`;
    const value = form === 'switch' ? '' : ` <${placeholder.includes('|') ? 'choice' : placeholder}>`;
    const choices = row.kind.schema.enum ? `: ${placeholder.replaceAll('|', ', ')}` : '';
    const option = new Option(`--${name}${value}`, help.replace(row.help, row.help + choices));
    if (form === 'repeated') option.argParser((item, items: string[] = []) => [...items, item]);
    command.addOption(option.helpGroup('Settings:').hideHelp(!shown.test(name)));
    if (form === 'switch') command.addOption(new Option(`--no-${name}`).hideHelp());
  }
  return command;
}

/** The settings that were on a command's line. */
export function givenFlags(command: Command): Flags {
  const value = (name: string): unknown => command.getOptionValue(new Option(`--${name}`).attributeName());
  return Object.fromEntries(FLAG_ROWS.map(([name]) => [name, value(name)]));
}
