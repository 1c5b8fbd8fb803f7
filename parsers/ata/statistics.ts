import type { Candidate } from '../plausible.js';
import type { SmartctlDocument } from '../smartctl/document.js';
import type { NumberKey } from '../values.js';

type Place = readonly [page: number, offset: number];

/** The values in the Device Statistics log, whose units the ATA standard sets. */
export function statisticCandidates(document: SmartctlDocument): Candidate[] {
  const spins = Boolean(document.rotation_rate);
  const plain = STATISTICS.filter(({ key }) => !(spins && key === 'wear_used_percent'));
  const sectorBytes = document.logical_block_size || 512;
  return [
    ...plain.map(({ key, at }) => ({ key, value: statistic(document, at), source: sourceOf(at) })),
    ...TRAFFIC.map(({ key, sectors, commands }) => ({
      key,
      value: believableSectors(statistic(document, sectors), statistic(document, commands)) * sectorBytes,
      source: `${sourceOf(sectors)}, ${sectorBytes} bytes a count`,
    })),
  ];
}

/** The highest temperature that the drive is specified to work at, in °C. */
export function ratedTemperature(document: SmartctlDocument): number | undefined {
  return statistic(document, [5, 88]);
}

const STATISTICS: { key: NumberKey; at: Place }[] = [
  { key: 'power_cycles', at: [1, 8] },
  { key: 'power_on_hours', at: [1, 16] },
  { key: 'reallocated_sectors', at: [3, 32] },
  { key: 'pending_sectors', at: [3, 56] },
  { key: 'uncorrectable_errors', at: [4, 8] },
  { key: 'temperature_celsius', at: [5, 8] },
  { key: 'crc_errors', at: [6, 24] },
  { key: 'wear_used_percent', at: [7, 8] },
];

const TRAFFIC: { key: NumberKey; sectors: Place; commands: Place }[] = [
  { key: 'host_written_bytes', sectors: [1, 24], commands: [1, 32] },
  { key: 'host_read_bytes', sectors: [1, 40], commands: [1, 48] },
];

/** Each command moves a sector or more. A drive with no more sectors than commands counts in some larger unit. */
function believableSectors(sectors = 0, commands = 0): number {
  return sectors > commands && sectors < 2 ** 48 - 1 ? sectors : 0;
}

function statistic(document: SmartctlDocument, [page, offset]: Place): number | undefined {
  const rows = document.ata_device_statistics?.pages?.find(({ number }) => number === page)?.table;
  const row = rows?.find((candidate) => candidate.offset === offset);
  return row?.flags?.valid === false ? undefined : row?.value;
}

function sourceOf([page, offset]: Place): string {
  return `device statistics page ${page}, offset ${offset}`;
}
