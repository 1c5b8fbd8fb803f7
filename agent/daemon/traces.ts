import type { Stack } from '../../parsers/schema/storage.js';
import type { AdapterState, Traces } from '../../parsers/schema/traces.js';
import { placesOf } from '../analysis/identity/identity.js';
import type { HostState } from '../analysis/state.js';
import { adapterState, findOrphans } from '../host/discovery/traces.js';
import { listNames } from '../host/files.js';
import { readStack, type StackSettings } from '../host/storage/stack.js';

/** Between the unbinding of one driver and the binding of the next. */
const REBIND_MILLISECONDS = 10_000;

/** Gives the function that looks at what the host shows of drives that may have left. */
export function followTraces(state: HostState, clock = () => performance.now()): (settings: StackSettings) => Traces {
  let unboundAt = new Map<string, number>();
  return (settings) => {
    const { 'path.sysfs': sysfs, 'path.procfs': procfs } = settings;
    const drives = [...state.drives.values()];
    const adapters = new Map<string, AdapterState>();
    const before = unboundAt;
    unboundAt = new Map();
    for (const address of new Set(drives.flatMap(({ life }) => life?.adapter ?? []))) {
      const held = adapterState(sysfs, address);
      const since = before.get(address) ?? clock();
      if (held === 'unbound') unboundAt.set(address, since);
      if (held) adapters.set(address, held === 'unbound' && clock() - since < REBIND_MILLISECONDS ? 'rebinding' : held);
    }
    const mayLeave = drives.filter(({ life }) => life?.attachment || adapters.has(life?.adapter ?? ''));
    const inArray = mayLeave.some(
      (drive) => drive.state !== 'missing' && drive.usage?.memberships.length && placesOf(state, drive).length === 0,
    );
    return {
      adapters,
      orphans: mayLeave.length > 0 ? findOrphans(procfs, sysfs, settings['path.mountinfo']) : [],
      stack: inArray ? presentStack(settings, state.stack) : undefined,
    };
  };
}

/** An array may have been stopped a moment ago. ZFS needs a program, so its last pools stand unless procfs lacks them. */
function presentStack(settings: StackSettings, last: Stack | undefined): Stack {
  const stack = readStack(settings);
  const imported = listNames(`${settings['path.procfs']}/spl/kstat/zfs`);
  const pools = last?.layers.filter(
    ({ kind, name }) => kind === 'zfs' && (!imported.length || imported.includes(name)),
  );
  const zfs = last ? last.unread.zfs : 'the pools have not been read yet';
  return { ...stack, layers: [...stack.layers, ...(pools ?? [])], unread: { ...stack.unread, ...(zfs && { zfs }) } };
}
