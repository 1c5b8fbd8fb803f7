import type { Drive, HostState } from '../state.js';
import { DAY, MINUTE } from '../time.js';
import { bytesText, counted, rounded, spanText } from '../wording.js';
import type { Finding } from './finding.js';
import { had, memoryOf } from './memory.js';
import { followUse, writeRate } from './use.js';

/** A host's drives of one model and size. */
interface Group {
  size: number;
  busy: number;
  writes?: { drives: number; mean: number; variation: number };
  factoryMedian?: number;
}

const LEAST_DRIVES = 3;
const LEAST_BYTES_A_DAY = 1e9;
const LEAST_FACTORY_BLOCKS = 50;

/** One survey serves all the drives of a round. */
const surveys = new WeakMap<HostState, { at: number; groups: Map<string, Group> }>();

/** What stands out beside the host's like drives. */
export function peerFindings(drive: Drive, now: number, state: HostState): Finding[] {
  if (drive.healthMemory?.imbalance !== undefined) drive.healthMemory.imbalance = undefined;
  if (state.drives.size < LEAST_DRIVES || drive.state === 'missing') return [];
  const { policy } = state;
  const { busySeconds, idleSeconds } = followUse(drive, policy, now);
  const group = groupsOf(state, now).get(kindOf(drive));
  memoryOf(drive).imbalance = group?.writes && rounded(group.writes.variation);
  if (!group) return [];
  const { size, busy, writes, factoryMedian } = group;
  const findings: Finding[] = [];
  const idle = busySeconds >= Math.min(DAY, policy.idle) && idleSeconds >= policy.idle;
  // A quiet weekend of its peers does not bring the drive back into service.
  const alone = (busy >= 2 && busy >= (size - 1) / 2) || had(drive, 'idle_among_busy');
  if (idle && alone && idleSeconds < policy.idle + policy.growthWindow) {
    const message = `idle for ${spanText(idleSeconds)} after ${spanText(busySeconds)} of use, while like drives went on working; it may have been dropped from service`;
    findings.push({ code: 'idle_among_busy', level: 'watch', action: 'check_workload', message });
  }
  const rate = writeRate(drive) ?? 0;
  if (writes && writes.variation * 100 >= policy.imbalancePercent && rate >= 1.5 * writes.mean) {
    const message = `it writes ${bytesText(rate)} a day, where ${writes.drives} like drives average ${bytesText(writes.mean)}; coefficient of variation ${rounded(writes.variation, 2)}`;
    findings.push({ code: 'write_imbalance', level: 'ok', action: 'check_workload', message });
  }
  // What is many depends on the flash and its amount, so only like drives can tell.
  const blocks = drive.values.factory_bad_blocks ?? 0;
  if (factoryMedian !== undefined && blocks >= Math.max(LEAST_FACTORY_BLOCKS, 2 * factoryMedian)) {
    const message = `${counted(blocks, 'bad block')} from the factory, where like drives have ${factoryMedian}; such drives tend to gain more`;
    findings.push({ code: 'factory_bad_blocks', level: 'ok', action: 'none', message });
  }
  return findings;
}

const kindOf = ({ info }: Drive): string => `${info.model} ${info.capacity_bytes}`;

function groupsOf(state: HostState, now: number): Map<string, Group> {
  const last = surveys.get(state);
  if (last && Math.abs(now - last.at) < Math.min(MINUTE, state.policy.idle / 4)) return last.groups;
  const kinds = new Map<string, Drive[]>();
  for (const drive of state.drives.values()) {
    if (drive.state === 'missing' || !drive.info.model) continue;
    const like = kinds.get(kindOf(drive));
    if (like) like.push(drive);
    else kinds.set(kindOf(drive), [drive]);
  }
  const groups = new Map<string, Group>();
  for (const [kind, drives] of kinds)
    if (drives.length >= LEAST_DRIVES) groups.set(kind, survey(drives, state.policy.idle));
  surveys.set(state, { at: now, groups });
  return groups;
}

function survey(drives: Drive[], idle: number): Group {
  const uses = drives.flatMap((drive) => drive.healthMemory?.use ?? []);
  const rates = drives.flatMap((drive) => writeRate(drive) ?? []);
  const mean = average(rates);
  const variation = Math.sqrt(average(rates.map((rate) => (rate - mean) ** 2))) / mean;
  const blocks = drives.flatMap((drive) => drive.values.factory_bad_blocks ?? []).sort((a, b) => a - b);
  return {
    size: drives.length,
    busy: uses.filter((use) => use.busySeconds > 0 && use.idleSeconds < idle / 2).length,
    writes:
      rates.length >= LEAST_DRIVES && mean >= LEAST_BYTES_A_DAY ? { drives: rates.length, mean, variation } : undefined,
    factoryMedian: blocks.length >= LEAST_DRIVES ? blocks[blocks.length >> 1] : undefined,
  };
}

const average = (values: number[]): number => values.reduce((sum, value) => sum + value, 0) / values.length;
