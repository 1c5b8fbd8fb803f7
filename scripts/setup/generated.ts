import { readFileSync } from 'node:fs';
import { stringify } from 'yaml';
import { AGENT_FAMILIES } from '../../agent/export/metrics/agent-series.js';
import { DRIVE_FAMILIES } from '../../agent/export/metrics/drive-series.js';
import { type Family, metricName, metricType } from '../../agent/export/metrics/family.js';
import { configSchema } from '../../config/settings/schema.js';
import { describeDefault, FILE_ROWS, ROWS, type Row, yamlKey } from '../../config/settings/settings.js';
import { FIRMWARE_DEFECTS } from '../../parsers/firmware/defects.js';
import type { FindingRow } from '../../parsers/schema/findings/row.js';
import { FINDING_GROUPS } from '../../parsers/schema/findings/table.js';
import { dashboardJson } from '../dashboard/dashboard.js';
import { markdownTable } from './markdown.js';
import { recordTables } from './record-tables.js';
import {
  commonAttributesTable,
  defectKeysTable,
  familiesTable,
  limitsTable,
  reportKeysTable,
} from './reference-tables.js';
import { sampleAgent } from './sample-agent.js';
import { NOW, sampleDrives } from './sample-drives.js';
import { recordSchema, typeSchema } from './type-schema.js';

export const ROOT = new URL('../../../', import.meta.url);

const json = (value: unknown): string => `${JSON.stringify(value, null, 2)}\n`;

/** What the files that come from tables and types should hold, by path. */
export function generatedFiles(): Record<string, string> {
  const records = recordSchema();
  const { common, drive, events, reading, link, daily } = recordTables(records);
  return {
    'config/config.schema.json': json(configSchema()),
    'config/record.schema.json': json(records),
    'config/state.schema.json': json(typeSchema('agent/store/format.ts', 'StoredEntry')),
    'config/model.schema.json': json(
      typeSchema('agent/analysis/risk/format.ts', 'ModelFile', { additionalProperties: true }),
    ),
    'config/web-config.schema.json': json(typeSchema('config/web/format.ts', 'WebConfigFile')),
    'config/dashboard.json': dashboardJson(),
    'config/config.yaml': sampleConfig(),
    ...withTables('docs/settings.md', settingsTable()),
    ...withTables('docs/findings.md', findingSections()),
    ...withTables('docs/firmware.md', defectsTable(), defectKeysTable()),
    ...withTables('docs/metrics.md', metricsTable(), commonAttributesTable(), familiesTable()),
    ...withTables('docs/records.md', limitsTable(), common, drive, events, reading, link),
    ...withTables('docs/daily.md', daily),
    ...withTables('docs/fleet-report.md', reportKeysTable()),
  };
}

/** The page, with one table between each pair of markers. */
function withTables(path: string, ...tables: string[]): Record<string, string> {
  const page = readFileSync(new URL(path, ROOT), 'utf8');
  const between = /(?<=<!-- generated -->\n).*?(?=<!-- end -->)/gs;
  if (page.match(between)?.length !== tables.length)
    throw new Error(`${path} needs ${tables.length} pairs of markers.`);
  return { [path]: page.replace(between, () => tables.shift() ?? '') };
}

function sampleConfig(): string {
  const lines = [
    '# yaml-language-server: $schema=config.schema.json',
    '# Settings for drivewatch, all optional. Check them with: drivewatch check-config',
  ];
  // Keys outside any section come first, or their comments would seem to belong to the section above.
  const names = FILE_ROWS.map(([name]) => name).sort((a, b) => Number(a.includes('.')) - Number(b.includes('.')));
  const sections = new Set(names.map((name) => name.split('.')[0]));
  for (const section of sections) {
    const rows = FILE_ROWS.filter(([name]) => name.split('.')[0] === section);
    lines.push('', ...(rows[0]?.[0] === section ? [] : [`${yamlKey(section ?? '')}:`]));
    for (const [name, row] of rows) lines.push(...sampleEntry(yamlKey(name), row));
  }
  return `${lines.join('\n')}\n`;
}

function sampleEntry(key: string, row: Row): string[] {
  const keys = key.split('.');
  const indent = keys.length > 1 ? '  ' : '';
  const value = row.example ?? (typeof row.default === 'string' ? row.default : null);
  const entry = keys.slice(indent ? 1 : 0).reduceRight((inner: unknown, step) => ({ [step]: inner }), value);
  const yaml = stringify(entry, { nullStr: '' });
  const isBare = row.kind.form === 'switch' || /^\d+$/.test(String(value));
  const help = `## ${row.help}. Default: ${describeDefault(row) ?? 'none'}`;
  const lines = (isBare ? yaml.replaceAll('"', '') : yaml).trimEnd().split('\n');
  return [help, ...lines.map((line) => `# ${line}`)].map((line) => indent + line);
}

function findingSections(): string {
  const sections = Object.entries(FINDING_GROUPS).flatMap(([title, rows]) => [
    `## ${title}`,
    ...Object.entries<FindingRow>(rows).flatMap(([code, { levels, when, evidence, advice }]) => [
      `### ${code}`,
      `- **Level:** ${when ?? `\`${Object.keys(levels).join('`, `')}\`.`}\n- **Evidence:** ${evidence}\n- **What to do:** ${advice}`,
    ]),
  ]);
  return `\n${sections.join('\n\n')}\n\n`;
}

function defectsTable(): string {
  const code = (pattern = ''): string => pattern && `\`${pattern.replaceAll('|', '\\|')}\``;
  const rows = FIRMWARE_DEFECTS.map(({ model, serial, firmware, fixed, hours, idle, level, effect, source }) => [
    serial
      ? `Serial ${code(serial)}`
      : (/^\\b\((.*)\)\\b$/.exec(model ?? '')?.[1]?.replaceAll('|', ', ') ?? code(model)),
    code(firmware) || (fixed ? 'Earlier' : 'Any'),
    fixed ?? '',
    `${hours ?? ''}${idle ? ' idle' : ''}`,
    `${effect ?? 'is dead'}${level ? ` (at most \`${level}\`)` : ''}`,
    (source ?? '').replace(/https:\/\/([^/]+)\S*/, '[$1]($&)'),
  ]);
  return markdownTable(['Model', 'Firmware', 'Fixed in', 'Hours', 'The drive', 'Source'], rows);
}

function metricsTable(): string {
  const rows = [...metricRows(DRIVE_FAMILIES, sampleDrives()), ...metricRows(AGENT_FAMILIES, [sampleAgent()])];
  return markdownTable(['Metric', 'Type', 'Further labels', 'Meaning'], rows);
}

function metricRows<Subject>(families: Family<Subject>[], subjects: Subject[]): string[][] {
  return families.map((family) => {
    const labels = new Set(
      subjects.flatMap((subject) => family.points(subject, NOW)).flatMap(([, own]) => Object.keys(own ?? {})),
    );
    return [
      `\`${metricName(family)}\``,
      metricType(family),
      [...labels].map((label) => `\`${label}\``).join(', '),
      family.help,
    ];
  });
}

function settingsTable(): string {
  const rows = ROWS.map(([name, row]) => {
    const { form, placeholder } = row.kind;
    const setting = form === 'structured' ? `\`${yamlKey(name)}\` (file only)` : `\`--${name}\``;
    const value = `\`${placeholder.replaceAll('|', '`, `')}\`${form === 'repeated' ? ', repeatable' : ''}`;
    const usual = typeof row.default === 'string' ? `\`${row.default}\`` : (row.defaultHelp ?? 'none');
    return [setting, value, usual, row.help];
  });
  return markdownTable(['Setting', 'Value', 'Default', 'Meaning'], rows);
}
