import type { Step } from '../../../parsers/schema/findings/steps.js';
import type { Membership, Usage, UsedBy } from '../../../parsers/schema/storage.js';
import type { Drive } from '../state.js';
import { command, readmitCommands, replaceCommands, sameBayCommands, scrubCommands } from '../storage/commands.js';
import { lastCopyOf } from '../storage/usage.js';

const PULLING: Step[] = ['replace', 'replaceIfHot', 'reseat', 'cable', 'usbCable', 'moveSlot'];
const MOST_NAMED = 8;

/** What comes before repairs that take the drive away: what is on it, whether it can go, and the commands for that. */
export function pullSteps({ usage, state }: Drive, steps: readonly Step[]): string[] {
  if (!usage || !steps.some((step) => PULLING.includes(step))) return [];
  const uses = usesText(usage.used_by);
  const how = replaceText(state === 'missing' ? afterLeaving(usage) : usage);
  if (state !== 'missing') return [verdictText(usage, uses), ...how];
  return uses ? [`When it was last seen it held ${uses}. Check the state of each.`, ...how] : [];
}

/** A step in the words and commands of what is on the drive. Undefined where its general text stands. */
export function fittedStep(step: Step, { usage }: Drive): string | undefined {
  if (!usage) return undefined;
  if (step === 'fsck') return checkText(usage);
  if (step === 'readmit')
    return sentence('If the cause lay outside the drive, take it back with', readmitCommands(usage));
  if (step === 'scrub')
    return sentence('Rewrite the bad sectors, or find the files to restore, with', scrubCommands(usage));
  if (step === 'scrubAgain' || step === 'btrfsScrub')
    return sentence('See whether the counts keep rising after', scrubCommands(usage));
  return undefined;
}

function replaceText(usage: Usage): string[] {
  const commands = replaceCommands(usage);
  if (commands.length === 0) return [];
  const how = `To replace it, where NEW is the new device, or its partition if the old member is one: ${commands.join('. Also ')}.`;
  const takeOut = sameBayCommands(usage);
  if (takeOut.length === 0) return [how];
  const instead = `With no free bay, run ${takeOut.join(', ')} instead, swap the drive, and then only add NEW; that leaves less redundancy until the rebuild ends.`;
  return [`${how} ${instead}`];
}

/** Nothing can be copied from a drive that is gone, and mdadm no longer knows it by its name. */
function afterLeaving(usage: Usage): Usage {
  const memberships = usage.memberships
    .filter(({ array, lastCopy }) => array.redundant && !lastCopy)
    .map((one): Membership => {
      const name = one.kind === 'md' ? 'detached' : one.member.name;
      return { ...one, member: { ...one.member, name, state: 'failed' } };
    });
  return { ...usage, memberships, volumes: undefined };
}

function verdictText(usage: Usage, uses: string): string {
  const holds = uses ? `It holds ${uses}.` : 'The agent sees no file system or array on it.';
  const lastCopy = lastCopyOf(usage);
  if (lastCopy) return `This is the last copy of ${lastCopy}: rebuild before you pull it. ${holds}`;
  if (usage.safe_to_pull && uses && usage.used_by.every(({ state }) => state === 'failed')) {
    const arrays = usesText(usage.used_by.map((use) => ({ ...use, state: 'active' })));
    return `It is a failed member of ${arrays}. It is safe to pull: nothing reads from it any more.`;
  }
  if (usage.safe_to_pull === undefined) return `${holds} Find out what needs it before you pull it: ${usage.why}.`;
  return `${holds} ${usage.safe_to_pull ? 'It is safe to pull' : 'Do not pull it yet'}: ${usage.why}.`;
}

function usesText(uses: UsedBy[]): string {
  const names = uses.slice(0, MOST_NAMED).map(({ kind, name, state }) => {
    const title = kind === 'filesystem' || name.startsWith(kind) ? name : `${kind} ${name}`;
    return state === 'active' ? title : `${title} (${state})`;
  });
  return names.join(', ') + (uses.length > MOST_NAMED ? ` and ${uses.length - MOST_NAMED} more` : '');
}

/** Btrfs and ZFS are checked while mounted, by a scrub. */
function checkText(usage: Usage): string | undefined {
  const checks = new Map<string, string>();
  for (const { type, mount, device } of usage.filesystems ?? []) {
    if (type === 'btrfs' || type === 'zfs' || !device) continue;
    const checker = type === 'xfs' ? ['xfs_repair'] : /^ext[234]$/.test(type) ? ['e2fsck', '-f'] : ['fsck'];
    if (!checks.has(device)) checks.set(device, `unmount ${mount} and run ${command(...checker, device)}`);
  }
  const memberships = usage.memberships.filter(({ kind }) => kind === 'btrfs' || kind === 'zfs');
  const scrubs = scrubCommands({ ...usage, memberships }).map((scrub) => `run ${scrub}`);
  const all = [...scrubs, ...checks.values()].slice(0, MOST_NAMED);
  return all.length > 0 ? `Check the file system that has the errors: ${all.join('; or ')}.` : undefined;
}

function sentence(start: string, commands: string[]): string | undefined {
  return commands.length > 0 ? `${start} ${commands.join(' and ')}.` : undefined;
}
