import type { Membership, Usage } from '../../../parsers/schema/storage.js';

/** Stands for the device that is to take over. */
const NEW = 'NEW';

/** A command line between backticks, with each word quoted as a POSIX shell needs it. */
export function command(...words: string[]): string {
  const quoted = (word: string): string =>
    /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;
  return `\`${words.map(quoted).join(' ')}\``;
}

/** How to move each array and volume group from this drive to another. The agent runs none of these. */
export function replaceCommands(usage: Usage): string[] {
  const ofArrays = ownMemberships(usage).flatMap((one) => REPLACE[one.kind]?.(one, usage) ?? []);
  const ofVolumes = (usage.volumes ?? []).flatMap(({ group, device, plain }) => {
    if (!plain) return [];
    const [extend, move] = [command('vgextend', group, NEW), command('pvmove', device, NEW)];
    return `${extend}, ${move}, then ${command('vgreduce', group, device)}`;
  });
  return [...new Set([...ofArrays, ...ofVolumes])];
}

/** How to take a working drive out of its md arrays, so that its own bay can have the new one. Only where they can do without it. */
export function sameBayCommands(usage: Usage): string[] {
  const own = ownMemberships(usage);
  const canGo = own.every(({ kind, array }) => kind === 'md' && !array.degraded);
  if (!usage.safe_to_pull || !canGo || !own.some(({ member }) => member.state === 'active')) return [];
  return own.flatMap(({ name, member }) =>
    ['--fail', '--remove'].map((verb) => command('mdadm', `/dev/${name}`, verb, member.name)),
  );
}

/** How to give a failed member another chance. */
export function readmitCommands(usage: Usage): string[] {
  return ownMemberships(usage).flatMap(({ kind, name, member }) => {
    if (member.state !== 'failed') return [];
    if (kind === 'md') return command('mdadm', `/dev/${name}`, '--remove', member.name, '--add', member.name);
    if (kind === 'zfs') return command('zpool', 'clear', name, member.name);
    return kind === 'lvm' ? command('lvchange', '--refresh', name) : [];
  });
}

export function scrubCommands(usage: Usage): string[] {
  const commands = usage.memberships.flatMap((one) => {
    const { kind, name, array } = one;
    if (kind === 'zfs') return command('zpool', 'scrub', name);
    if (kind === 'btrfs') return command('btrfs', 'scrub', 'start', mountOf(one, usage));
    if (!array.redundant || array.degraded) return [];
    if (kind === 'md') return command('mdadm', '--action=check', `/dev/${name}`);
    return kind === 'lvm' ? command('lvchange', '--syncaction', 'check', name) : [];
  });
  return [...new Set(commands)];
}

/** A member that spans drives is not replaced for the sake of one, nor an array above the one that has the drive. */
function ownMemberships({ memberships }: Usage): Membership[] {
  const lower = new Set(memberships.filter(({ kind }) => kind === 'md').map(({ name }) => name));
  return memberships.filter(({ shared, member }) => !shared && !lower.has(member.device ?? ''));
}

const REPLACE: { [Kind in Membership['kind']]?: (membership: Membership, usage: Usage) => string | undefined } = {
  md({ name, array, member, lastCopy }) {
    const mdadm = (...words: string[]): string => command('mdadm', `/dev/${name}`, ...words);
    const [add, remove] = [mdadm('--add', NEW), mdadm('--remove', member.name)];
    if (array.redundant === false) return undefined;
    if (member.state === 'rebuilding') return `${mdadm('--fail', member.name, '--remove', member.name)}, then ${add}`;
    if (member.state !== 'active') return `${remove}, then ${add}`;
    const replace = `${mdadm('--replace', member.name)}, and when that has finished ${remove}`;
    if (!lastCopy && !array.degraded) return `${add}, ${replace}`;
    // A degraded array takes the first new device for its own rebuild.
    const rebuild = array.activity === 'rebuild' ? 'let the rebuild finish' : `${add} and let it rebuild`;
    return `${rebuild}; then, with a further device, ${add}, ${replace}`;
  },
  zfs({ name, member }) {
    const replace = command('zpool', 'replace', name, member.name, NEW);
    if (member.state !== 'spare') return replace;
    return `${replace}, or for a spare or cache device ${command('zpool', 'remove', name, member.name)}`;
  },
  btrfs: (one, usage) => command('btrfs', 'replace', 'start', one.member.name, NEW, mountOf(one, usage)),
  lvm({ name, array, member }, { volumes = [] }) {
    const group = name.split('/')[0] ?? name;
    const extend = command('vgextend', group, NEW);
    const repair = command('lvconvert', '--repair', name, NEW);
    if (member.state === 'failed') return `${extend}, then ${repair}`;
    const replace = volumes
      .filter((volume) => volume.group === group)
      .map(({ device }) => command('lvconvert', '--replace', device, name, NEW))
      .join(', ');
    if (!replace || array.redundant === false) return undefined;
    if (!array.degraded) return `${extend}, then ${replace}`;
    const rebuild = array.activity === 'rebuild' ? 'let the rebuild finish' : `${extend}, ${repair} and let it rebuild`;
    return `${rebuild}; then, with a further device, ${extend} and ${replace}`;
  },
};

function mountOf({ name }: Membership, { filesystems = [] }: Usage): string {
  if (name.startsWith('/')) return name;
  const mounts = filesystems.filter(({ type }) => type === 'btrfs');
  return (mounts.length === 1 && mounts[0]?.mount) || 'MOUNTPOINT';
}
