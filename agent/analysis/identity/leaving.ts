import { diskOf } from '../../../parsers/kernel/classify.js';
import type { Concern } from '../../../parsers/kernel/rules.js';
import type { Membership, Stack } from '../../../parsers/schema/storage.js';
import type { Attachment } from '../../../parsers/schema/target.js';
import type { Finding } from '../health/finding.js';
import type { Drive, HostState } from '../state.js';
import { causeOf, isHeat, isPressing, isSlowness } from '../tickets/causes.js';
import { MINUTE } from '../time.js';
import { deviceName } from './info.js';
import type { RemovalReason } from './state.js';

const REASONS: Partial<Record<Attachment, RemovalReason>> = {
  usb: 'removable',
  virtual: 'detached',
  network: 'detached',
};
/** How long before a drive was last seen an error still explains its leaving. */
const ERROR_SECONDS = 15 * MINUTE;
const ERRORS: Concern[] = ['io', 'media', 'filesystem', 'read_only', 'link', 'timeout', 'lost', 'pcie', 'predicted'];

/**
 * Why a drive that is gone is no failure, if it is none. `rebinding` and `unbound` say that it would be none, were its
 * PCI device given to a guest.
 */
export function judgeLeaving(state: HostState, drive: Drive): RemovalReason | 'rebinding' | 'unbound' | undefined {
  const { attachment, adapter, unbound } = drive.life ?? {};
  const held = adapter ? state.traces?.adapters.get(adapter) : undefined;
  if (drive.state === 'missing') return unbound && held === 'guest' ? 'passthrough' : undefined;
  const reason = held === 'guest' ? 'passthrough' : ((attachment && REASONS[attachment]) ?? held);
  return reason && !hadErrors(drive) && !isStillMounted(state, drive) && !leftAnArray(state, drive)
    ? reason
    : undefined;
}

function hadErrors({ kernel, triedAt, health }: Drive): boolean {
  const logged = ERRORS.some((concern) =>
    kernel?.evidence?.[concern]?.days.some(({ at }) => at > triedAt - ERROR_SECONDS),
  );
  return logged || health.findings.some(isError);
}

function isError(finding: Finding): boolean {
  if (!isPressing(finding) || isHeat(finding) || finding.action === 'update_firmware') return false;
  return isSlowness(finding) ? finding.code === 'stalled' : causeOf(finding).type !== 'boot';
}

/** Its `usage` may be from before an unmount, so only what has lost a device now counts. */
function isStillMounted({ traces }: HostState, { usage, info }: Drive): boolean {
  const used = usage?.used_by.map(({ name }) => name) ?? [];
  if (!traces?.orphans) return usage?.used_by.some(({ kind }) => kind === 'filesystem' || kind === 'swap') ?? false;
  const isOwn = (device: string): boolean => !info.member && diskOf(device) === deviceName(info);
  return traces.orphans.some(({ name, lost }) => used.includes(name) || lost.some(isOwn));
}

function leftAnArray({ traces, stack }: HostState, { usage }: Drive): boolean {
  return usage?.memberships.some((membership) => isMissed(membership, traces?.stack ?? stack)) ?? false;
}

/** An array that was stopped, or is whole without the drive, does not miss it. */
function isMissed({ kind, array, member }: Membership, stack: Stack | undefined): boolean {
  if (!stack || stack.unread[kind]) return true;
  const layer = stack.layers.find((one) => one.kind === kind && one.array?.id === array.id);
  if (!layer) return false;
  return Boolean(layer.array?.degraded) || layer.members.some(({ name, device }) => name === member.name || !device);
}
