import { placesOf } from '../identity/identity.js';
import type { Drive, HostState } from '../state.js';
import { updateMemberHistory } from './member-history.js';
import { usageOf } from './usage.js';

/** Works out what rests on a drive, over all of its paths. One that has left keeps what rested on it last. */
export function updateUsage(drive: Drive, now: number, state: HostState): void {
  const { stack } = state;
  const places = stack ? placesOf(state, drive) : [];
  if (!stack || drive.state === 'missing' || places.length === 0) return;
  const blocks = places.flatMap(({ target }) => target.blocks.map(({ name }) => name));
  // The layers can show that a drive has left before the search for drives does.
  if (stack.blocks && blocks.length > 0 && !blocks.some((block) => stack.blocks?.has(block))) return;
  const usage = usageOf(stack, blocks);
  // A container may lack the link that names the drive.
  const unresolved =
    blocks.length === 0 && places.some(({ target }) => target.path.startsWith('/dev/disk/') && !target.member);
  // Without the mounts or the pools, finding nothing on a drive does not show that nothing is there.
  const unseen = usage.used_by.length === 0 && (stack.unread.filesystem || stack.unread.zfs || unresolved);
  drive.usage = !unseen ? usage : stack.unread.filesystem ? undefined : { ...usage, unseen: true };
  updateMemberHistory(drive, stack, now, state);
}
