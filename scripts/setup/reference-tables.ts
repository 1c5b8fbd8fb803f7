import { MODEL_LIMITS } from '../../agent/analysis/risk/format.js';
import { MOST_MIB } from '../../agent/cli/explain.js';
import { MOST_LINE_MIB } from '../../agent/cli/lines.js';
import { MOST_BODY_BYTES } from '../../agent/probe/protocol.js';
import { MOST_DRIVES as MOST_IN_CSV } from '../../agent/replay/daily.js';
import { MOST_LEADING_LINES } from '../../agent/replay/formats.js';
import { MOST_DRIVES as MOST_IN_LOG } from '../../agent/replay/kernel-log.js';
import { MOST_DEVICES as MOST_IN_CAPTURE } from '../../agent/replay/latency.js';
import { MOST_REPORT_MIB } from '../../agent/replay/report-sources.js';
import { MOST_DRIVES as MOST_IN_REPORTS } from '../../agent/replay/smartctl.js';
import { CONFIG_LIMITS, MOST_DEVICES } from '../../config/settings/limits.js';
import { COMMON_ATTRIBUTES, type VendorProfile } from '../../parsers/ata/attributes.js';
import { SSDS, sizeOf } from '../../parsers/ata/plan.js';
import { HARD_DISKS } from '../../parsers/ata/profiles/hard-disks.js';
import { MOST_FAULTS } from '../../parsers/history/faults.js';
import { MOST_LEVELS } from '../../parsers/json.js';
import type { NumberKey } from '../../parsers/schema/values.js';
import { code, markdownTable } from './markdown.js';
import { memberComments } from './type-schema.js';

const FAMILY_COLUMNS: Record<string, NumberKey> = {
  'Host writes': 'host_written_bytes',
  'NAND writes': 'nand_written_bytes',
  Wear: 'wear_used_percent',
  'Erase cycles': 'erase_cycles',
  Spare: 'spare_percent',
};

export function limitsTable(): string {
  const count = (number: number): string => number.toLocaleString('en');
  return markdownTable(
    ['What', 'Limit'],
    [
      ['Config file', sizeOf(CONFIG_LIMITS.bytes)],
      ['Keys and values in it', count(CONFIG_LIMITS.values)],
      ['Its nesting', `${CONFIG_LIMITS.levels} levels`],
      ['Devices on a host, counting each path', count(MOST_DEVICES)],
      ['Output of one run of smartctl or nvme', sizeOf(MOST_BODY_BYTES)],
      ["Nesting of a report's JSON", `${MOST_LEVELS} levels`],
      ['Risk model', `${count(MODEL_LIMITS.bytes)} bytes, ${count(MODEL_LIMITS.nodes)} nodes`],
      ['`explain`: one file', `${MOST_MIB} MiB`],
      ['`replay`: one line', `${MOST_LINE_MIB} MiB`],
      ['`replay`: one text report', `${MOST_REPORT_MIB} MiB`],
      ['`replay`: lines before the data', count(MOST_LEADING_LINES)],
      ['`replay`: bad lines', count(MOST_FAULTS)],
      ['`replay`: drives in smartctl history', count(MOST_IN_REPORTS)],
      ['`replay`: drives in a kernel log', count(MOST_IN_LOG)],
      ['`replay`: devices in diskstats or iostat', count(MOST_IN_CAPTURE)],
      ['`replay`: drives in a daily CSV', count(MOST_IN_CSV)],
    ],
  );
}

/** The attribute ids of each profile. Profiles that differ only in how they are recognised share a row. */
export function familiesTable(): string {
  const rows = [...SSDS, ...HARD_DISKS].map((profile) => [
    profile.name,
    ...Object.values(FAMILY_COLUMNS).map((value) => idsOf(profile, value)),
    ignoredIds(profile),
  ]);
  const distinct = new Map(rows.map((row) => [row.join('|'), row]));
  return markdownTable(['Family', ...Object.keys(FAMILY_COLUMNS), 'Ignored'], [...distinct.values()]);
}

export function commonAttributesTable(): string {
  const rows = Object.entries(COMMON_ATTRIBUTES).flatMap(([id, rule]) =>
    rule ? [[id, code(rule.value) + (rule.fallback ? ', if no other gives it' : '')]] : [],
  );
  return markdownTable(['Attribute', 'Value'], rows);
}

export const reportKeysTable = (): string => keysTable('scripts/fleet/report/analyse.ts', 'SECTIONS');
export const defectKeysTable = (): string => keysTable('parsers/firmware/defects.ts', 'FirmwareDefect');

function keysTable(source: string, name: string): string {
  const rows = Object.entries(memberComments(source, name)).map(([key, comment]) => [code(key), comment]);
  return markdownTable(['Key', 'Meaning'], rows);
}

function idsOf({ attributes }: VendorProfile, value: NumberKey): string {
  return Object.entries(attributes)
    .filter(([, rule]) => rule?.value === value || rule?.also?.value === value)
    .map(([id, rule]) => (rule?.bytes ? `${id} (${sizeOf(rule.bytes)})` : id))
    .join(', ');
}

/** The common attributes whose value the profile takes from no attribute at all. */
function ignoredIds({ attributes }: VendorProfile): string {
  const given = new Set(Object.values(attributes).map((rule) => rule?.value));
  return Object.entries(COMMON_ATTRIBUTES)
    .filter(([id, rule]) => attributes[Number(id)] === null && !given.has(rule?.value))
    .map(([id]) => id)
    .join(', ');
}
