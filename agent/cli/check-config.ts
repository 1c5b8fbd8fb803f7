import { ROWS, type Settings } from '../../config/settings.js';

/** Prints the settings in force, secrets hidden. Loading them was the check. */
export function checkConfig(settings: Settings, options: { json?: boolean }): number {
  const shown = ROWS.map(([name, { kind }]): [string, unknown] => {
    const value = settings[name];
    return [name, value === undefined ? undefined : (kind.show?.(value) ?? value)];
  });
  const width = Math.max(...shown.map(([name]) => name.length));
  const lines = options.json
    ? [JSON.stringify(Object.fromEntries(shown))]
    : [...shown.map(([name, value]) => `${name.padEnd(width)}  ${inWords(value)}`), '', 'The settings are valid.'];
  process.stdout.write(`${lines.join('\n')}\n`);
  return 0;
}

function inWords(value: unknown): string {
  const text = typeof value === 'string' ? value : JSON.stringify(value);
  return text === undefined || text === '[]' || text === '{}' ? '-' : text;
}
