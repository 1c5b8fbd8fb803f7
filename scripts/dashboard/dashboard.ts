// The source of config/dashboard.json.
import { DATASOURCE, layOut, type Panel, plot, row, stat, styledTable } from './panels.js';

// Grafana escapes the value for a regular expression, and in PromQL's raw string no quote or backslash is special.
const is = (label: string): string => `${label}=~\`\${${label}:regex}\``;
const MODEL = `{${is('model')}}`;
const HOST = `{${is('instance')}}`;
const DRIVE = `{${is('instance')}, ${is('drive')}}`;

// Grafana passes a link through sanitize-url, whose later releases percent-decode it, so that a +, & or # in a name
// becomes syntax. A link that is not UTF-8 cannot be decoded and stays as it is, and nothing reads the fragment.
const KEEP_ENCODED = '#%FF';

const INFO = 'drive:drivewatch_info:latest';
const COUNT = 'model_firmware_level:drivewatch_drives:count';
const COLORS = { ok: 'green', watch: 'blue', warning: 'orange', critical: 'red' };
const NAMES = Object.entries(COLORS).map(([text, color], level) => [level, { text, color }]);
const MAPPINGS = [
  { type: 'value', options: { ...Object.fromEntries(NAMES), '-1': { text: 'unknown', color: 'text' } } },
];
const LEVEL = { mappings: MAPPINGS, 'custom.cellOptions': { type: 'color-text' } };
const SHARE = { unit: 'percentunit', decimals: 1 };
/** By a column's heading, in whichever table it is. */
const STYLES = {
  Level: LEVEL,
  Share: SHARE,
  Wear: SHARE,
  Variation: SHARE,
  'Drive-years': { decimals: 1 },
  'Yearly rate': SHARE,
  'Last read': { unit: 'dateTimeFromNow', mappings: [{ type: 'value', options: { 0: { text: 'never' } } }] },
};
const SYMPTOMS = {
  uncorrectable: 'uncorrectable_errors_total',
  'offline uncorrectable': 'offline_uncorrectable_sectors',
  pending: 'pending_sectors',
  reallocated: 'reallocated_sectors_total',
  'program fails': 'program_fails_total',
  'erase fails': 'erase_fails_total',
  'end to end': 'end_to_end_errors_total',
  CRC: 'crc_errors_total',
};

export function dashboardJson(): string {
  const list = [
    { type: 'datasource', name: 'datasource', label: 'Data source', query: 'prometheus' },
    {
      ...variable('model', 'Model', 'model:drivewatch_drives:count'),
      includeAll: true,
      multi: true,
      allValue: '.*',
      current: { text: 'All', value: '$__all' },
    },
    variable('instance', 'Host', INFO + MODEL),
    variable('drive', 'Drive', INFO + HOST),
  ];
  const dashboard = {
    uid: 'drivewatch',
    title: 'drivewatch',
    description: 'Drive health, from the fleet to one drive. Needs fleet.rules.yaml.',
    schemaVersion: 39,
    version: 1,
    graphTooltip: 1,
    time: { from: 'now-7d', to: 'now' },
    templating: { list },
    panels: layOut([...fleet(), ...host(), ...drive()]),
  };
  return `${JSON.stringify(dashboard, null, 2)}\n`;
}

function fleet(): Panel[] {
  const total = `sum(${COUNT}${MODEL})`;
  const at = (level: string): string => `sum(${COUNT}{${is('model')}, level="${level}"}) or 0 * ${total}`;
  const withModel = (expr: string): string =>
    `(${expr}) * on (job, instance, drive) group_left (model) ${INFO}${MODEL}`;
  const sum = (name: string): string => `sum by (model) (model:drivewatch_${name}${MODEL})`;
  const [replaced, years] = [sum('replacements:count30d'), sum('drive_years:sum30d')];
  return [
    row('Fleet'),
    stat('Drives', 'text', total),
    ...Object.entries({ ...COLORS, unknown: 'text' }).map(([level, color]) => stat(level, color, at(level))),
    table('Needs attention', 24, ['instance', 'drive', 'device', 'model', 'code', 'action'], {
      Level: `topk(500, ${withModel('drivewatch_finding_level >= 2')})`,
    }),
    table('Drives by model and firmware', 12, ['model', 'firmware', 'level'], {
      Drives: `sum without (job) (${COUNT}${MODEL})`,
    }),
    {
      ...plot('Drives that are not ok', 'none', {
        '{{level}}': `sum by (level) (${COUNT}{${is('model')}, level!="ok"})`,
      }),
      width: 12,
      height: 9,
    },
    table('Drives with a symptom', 12, ['job', 'model', 'firmware', 'symptom'], {
      Share: `model_firmware_symptom:drivewatch_affected:ratio${MODEL} > 0`,
    }),
    table('Drives with a finding', 12, ['job', 'model', 'firmware', 'code'], {
      Share: `model_firmware_code:drivewatch_findings:ratio${MODEL}`,
    }),
    table('Replacements in 30 days', 8, ['model'], {
      Replaced: replaced,
      'Drive-years': years,
      'Yearly rate': `${replaced} / ${years}`,
    }),
    table('Most worn', 8, ['instance', 'drive'], {
      Wear: `topk(20, ${withModel('drivewatch_wear_used_ratio')})`,
    }),
    table('Most uneven writes', 8, ['instance', 'model'], {
      Variation: `topk(20, instance_model:drivewatch_write_imbalance:max${MODEL})`,
    }),
  ];
}

function host(): Panel[] {
  const level = `drivewatch_health_level${HOST} or on (drive) -drivewatch_drive_info${HOST}`;
  const state = `topk by (job, instance, drive) (1, timestamp(drivewatch_drive_state${HOST})) > bool 0`;
  const each = (name: string, by = 'drive'): string => `max by (${by}) (drivewatch_${name}${HOST})`;
  return [
    row('Host'),
    table('Drives of the host', 24, ['instance', 'drive', 'device', 'state'], {
      Level: `(${level}) * on (job, instance, drive, device) group_left (state) (${state})`,
    }),
    plot('Latency of each drive', 's', { '{{drive}} {{direction}}': each('latency_seconds', 'drive, direction') }, {}),
    plot('Temperature of each drive', 'celsius', { '{{drive}}': each('temperature_celsius') }, {}),
    plot('Wear of each drive', 'percentunit', { '{{drive}}': each('wear_used_ratio') }),
  ];
}

// Plots take the maximum over all else, so that a new device name does not break a line.
function drive(): Panel[] {
  const of = (name: string, by = 'drive'): string => `max by (${by}) (drivewatch_${name}${DRIVE})`;
  // Counters move only when the drive is read, which for an idle disk is hourly.
  const pace = (name: string): string => `sum(rate(drivewatch_host_${name}_bytes_total${DRIVE}[3h]))`;
  const lastRead = of('drive_last_success_timestamp_seconds');
  const symptoms = Object.fromEntries(Object.entries(SYMPTOMS).map(([legend, name]) => [legend, of(name)]));
  return [
    row('Drive'),
    table('Identity', 12, ['device', 'slot', 'model', 'serial', 'firmware'], {
      'Last read': `drivewatch_drive_info${DRIVE} * on (drive) group_left () (1000 * ${lastRead} or on (drive) 0 * ${of('drive_info')})`,
    }),
    table('Findings', 12, ['code', 'action'], { Level: `drivewatch_finding_level${DRIVE}` }),
    plot('Level', 'none', { level: of('health_level') }, { mappings: MAPPINGS, min: 0, max: 3, decimals: 0 }),
    plot('Symptoms', 'none', symptoms),
    plot('Latency against what was expected', 's', {
      '{{direction}}': of('latency_seconds', 'direction'),
      '{{direction}}, expected': of('expected_latency_seconds', 'direction'),
    }),
    plot('Wear and spare', 'percentunit', { 'wear used': of('wear_used_ratio'), 'spare left': of('spare_ratio') }),
    plot('Temperature', 'celsius', { temperature: of('temperature_celsius') }, {}),
    plot('Reads and writes, 3-hour mean', 'Bps', { read: pace('read'), written: pace('written') }),
  ];
}

/** A row that names a host or a drive links to it. */
function table(title: string, width: number, labels: string[], queries: Record<string, string>): Panel {
  const styles = Object.entries(STYLES).filter(([heading]) => heading in queries);
  const keys = labels.filter((label) => label === 'instance' || label === 'drive');
  const links = keys.slice(-1).map((label) => [label, linkTo(...keys)]);
  return styledTable(title, width, labels, queries, Object.fromEntries([...styles, ...links]));
}

function variable(name: string, label: string, series: string): object {
  const query = `label_values(${series}, ${name})`;
  // A backtick would end the raw string, so a value with one is not offered.
  return { type: 'query', name, label, datasource: DATASOURCE, query, regex: '/^[^`]*$/', refresh: 2, sort: 1 };
}

/** Makes a cell set these variables from its row. */
function linkTo(...labels: string[]): Record<string, unknown> {
  const kept = ['__url_time_range', 'datasource:queryparam', 'model:queryparam'].map((name) => `\${${name}}`);
  const chosen = labels.map((label) => `var-${label}=\${__data.fields.${label}:percentencode}`);
  const url = `/d/\${__dashboard.uid}?${[...kept, ...chosen].join('&')}${KEEP_ENCODED}`;
  return { links: [{ title: 'Show below', url }] };
}
