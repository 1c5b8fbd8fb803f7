import type { Layer, Member, Membership, Need, Stack, Usage, UsedBy } from '../../../parsers/schema/storage.js';
import { type Link, linksOn, providerOf, withPartitions } from './graph.js';

/** Whether something still has its data. Ordered, so that the worse of two is the lesser. */
const [LOST, UNSURE, KEPT] = [0, 1, 2];

/** What rests on a drive and whether it can be pulled. `blocks` are its block devices: every namespace and every path. */
export function usageOf(stack: Stack, blocks: string[]): Usage {
  const own = new Set(blocks.flatMap((block) => withPartitions(stack, block)));
  const links = linksAbove(stack, own);
  const fates = new Map<Layer, number>();
  const fate = (layer: Layer): number => layerFate(stack, layer, own, fates);
  const relying = [...new Set(links.filter(mayHoldData).map(({ layer }) => layer))];
  const plain = pullVerdict(stack, blocks, relying, fate);
  const verdict = (plain.safe_to_pull && neededForRecovery(links, fate)) || plain;
  const memberships = links.flatMap(({ layer, member }): Membership[] => {
    const { kind, name, array } = layer;
    if (!array || member.metadata) return [];
    const shared = bottomDevices(stack, member.device, new Set()).some((device) => !own.has(device));
    const lastCopy =
      array.redundant && relying.includes(layer) && fate(layer) === LOST && verdict.safe_to_pull === false;
    return [{ kind, name, array, member, ...(shared && { shared }), ...(lastCopy && { lastCopy }) }];
  });
  return { used_by: usesOf(links), ...verdict, memberships, ...filesystemsOf(links), ...volumesOf(stack, links, own) };
}

/** The names of the arrays whose last copy the drive holds, if there are any. */
export function lastCopyOf(usage: Usage | undefined): string | undefined {
  const names = usage?.memberships.filter(({ lastCopy }) => lastCopy).map(({ name }) => name);
  return [...new Set(names)].join(', ') || undefined;
}

function filesystemsOf(links: Link[]): Pick<Usage, 'filesystems'> {
  const filesystems = links.flatMap(({ layer: { kind, name, fsType, members } }) => {
    const type = kind === 'btrfs' ? kind : fsType;
    return type ? { type, mount: name, device: members[0]?.name } : [];
  });
  return filesystems.length > 0 ? { filesystems } : {};
}

function volumesOf(stack: Stack, links: Link[], own: Set<string>): Pick<Usage, 'volumes'> {
  const volumes = new Map<string, NonNullable<Usage['volumes']>[number]>();
  for (const { layer, member } of links) {
    const below = member.device && providerOf(stack, member.device);
    if (layer.kind !== 'lvm' || (below && below.kind !== 'dm')) continue;
    if (bottomDevices(stack, member.device, new Set()).some((device) => !own.has(device))) continue;
    const isImage = links.some(
      (above) => above.layer.kind === 'lvm' && above.layer.array && above.member.device === layer.device,
    );
    const plain = !isImage || volumes.get(member.name)?.plain;
    volumes.set(member.name, {
      group: layer.name.split('/')[0] ?? layer.name,
      device: member.name,
      ...(plain && { plain }),
    });
  }
  return volumes.size > 0 ? { volumes: [...volumes.values()] } : {};
}

/** A member that is being rebuilt may hold the only copy of a part, where the others are incomplete too. */
function mayHoldData({ layer, member }: Link): boolean {
  return member.state === 'active' || (member.state === 'rebuilding' && !!layer.incomplete?.includes(member.name));
}

/** The walk ends at a spare or failed member, since nothing above rests on it. */
function linksAbove(stack: Stack, own: Set<string>): Link[] {
  const links: Link[] = [];
  const reached = new Set(own);
  for (const device of reached) {
    for (const link of linksOn(stack, device)) {
      links.push(link);
      const { state } = link.member;
      if (link.layer.device && (state === 'active' || state === 'rebuilding'))
        for (const next of withPartitions(stack, link.layer.device)) reached.add(next);
    }
  }
  return links;
}

function pullVerdict(
  stack: Stack,
  blocks: string[],
  relying: Layer[],
  fate: (layer: Layer) => number,
): Pick<Usage, 'safe_to_pull' | 'doubted' | 'why'> {
  const harmed = relying.filter((layer) => fate(layer) !== KEPT);
  const tops = harmed.filter(({ device }) => !device || !isHeld(stack, device));
  // A bare volume may be Ceph's or a virtual machine's, which have copies of their own.
  const lost = tops.filter((layer) => fate(layer) === LOST && (!layer.device || layer.array));
  if (lost.length > 0) return { safe_to_pull: false, why: `${namesOf(lost)} would stop or lose data` };

  const unsure = tops.filter((layer) => fate(layer) === UNSURE);
  const doubt = relying.some(showsDamage) && { doubted: true as const };
  if (unsure.length > 0) return { ...doubt, why: `it is not certain that ${namesOf(unsure)} can do without it` };
  const bare = [
    ...blocks.flatMap((block) => barePlaces(stack, block, block)),
    ...harmed.flatMap(({ device, name }) => (device ? barePlaces(stack, device, name) : [])),
  ];
  const unread = Object.values(stack.unread).map((reason) => `; ${reason}`);
  if (bare.length > 0) return { why: `a program may use ${bare.join(', ')} directly${unread.join('')}` };
  if (blocks.length === 0) return { why: 'the kernel shows no block device for it' };
  // A partition that looks spare, such as the EFI one, may be mounted.
  if (stack.unread.filesystem) return { why: stack.unread.filesystem };
  const arrays = relying.filter((layer) => layer.array && fate(layer) === KEPT);
  const why = arrays.length > 0 ? `${namesOf(arrays)} can do without it` : 'it holds no copy that is in use';
  return { safe_to_pull: true, why };
}

function showsDamage({ array, incomplete, members }: Layer): boolean {
  const erred = members.some(({ errors }) => errors?.read || errors?.write || errors?.checksum);
  return Boolean(erred || array?.degraded || incomplete?.length);
}

/** An array that has lost too many members may be brought back only with those that it threw out. */
function neededForRecovery(
  links: Link[],
  fate: (layer: Layer) => number,
): Pick<Usage, 'safe_to_pull' | 'why'> | undefined {
  const broken = links.filter(({ layer, member }) => member.state === 'failed' && layer.array && fate(layer) === LOST);
  if (broken.length === 0) return undefined;
  return { why: `${namesOf(broken.map(({ layer }) => layer))} has failed, and recovering it may need this drive` };
}

/** The parts of a device that no known layer holds. */
function barePlaces(stack: Stack, device: string, name: string): string[] {
  if (linksOn(stack, device).length > 0) return [];
  const partitions = stack.partitions.get(device) ?? [];
  if (!partitions.some((part) => linksOn(stack, part.name).length > 0)) return [name];
  return partitions.filter((part) => !part.spare && linksOn(stack, part.name).length === 0).map((part) => part.name);
}

/** What becomes of a layer without the devices in `gone`. */
function layerFate(stack: Stack, layer: Layer, gone: Set<string>, fates: Map<Layer, number>): number {
  if (!fates.has(layer)) {
    // This stands only for a layer that turns out to rest on itself.
    fates.set(layer, UNSURE);
    fates.set(layer, fateByMembers(stack, layer, gone, fates));
  }
  return fates.get(layer) ?? UNSURE;
}

function fateByMembers(stack: Stack, layer: Layer, gone: Set<string>, fates: Map<Layer, number>): number {
  const memberFate = (member: Member | undefined): number => {
    if (member?.state !== 'active') return LOST;
    if (!member.device) return UNSURE;
    if (gone.has(member.device)) return LOST;
    const below = providerOf(stack, member.device);
    const fate = below ? layerFate(stack, below, gone, fates) : KEPT;
    // A member that has failed to give or take data is no copy to promise.
    const { read, write, checksum } = member.errors ?? {};
    const doubted = read || write || checksum || layer.incomplete?.includes(member.name);
    return doubted ? Math.min(fate, UNSURE) : fate;
  };
  const needFate = (need: Need): number => {
    if (typeof need === 'string') return memberFate(layer.members.find(({ name }) => name === need));
    const best = need.of.map(needFate).sort((a, b) => b - a);
    const fate = need.atLeast > 0 ? (best[need.atLeast - 1] ?? LOST) : KEPT;
    return need.dispensable ? Math.max(fate, UNSURE) : fate;
  };
  if (layer.needs !== undefined) return needFate(layer.needs);
  const active = layer.members.filter(({ state }) => state === 'active').map(memberFate);
  return active.length > 0 && active.every((fate) => fate === KEPT) ? KEPT : UNSURE;
}

/** One entry for each layer, with the worst state of the drive's members in it. */
function usesOf(links: Link[]): UsedBy[] {
  const uses = new Map<Layer, UsedBy>();
  for (const { layer, member } of links) {
    if (layer.internal || member.metadata || (uses.has(layer) && member.state !== 'failed')) continue;
    uses.set(layer, { kind: layer.kind, name: layer.name, state: member.state });
  }
  return [...uses.values()];
}

function bottomDevices(stack: Stack, device: string | undefined, seen: Set<string>): string[] {
  if (!device || seen.has(device)) return [];
  seen.add(device);
  return providerOf(stack, device)?.members.flatMap((member) => bottomDevices(stack, member.device, seen)) ?? [device];
}

function isHeld(stack: Stack, device: string): boolean {
  return withPartitions(stack, device).some((part) => linksOn(stack, part).length > 0);
}

function namesOf(layers: Layer[]): string {
  return layers.map(({ kind, name }) => (kind === 'swap' ? `swap on ${name}` : name)).join(', ');
}
