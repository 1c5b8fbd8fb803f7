/* What only a program can tell of the stack: ZFS pools and the health of LVM's RAID volumes. */
import { join } from 'node:path';
import type { Settings } from '../../../config/settings/settings.js';
import { type FindMapping, IMAGE, withRaidStatus } from '../../../parsers/dm/layer.js';
import { parseDmStatus, type RaidStatus } from '../../../parsers/dm/status.js';
import type { Layer, Stack } from '../../../parsers/schema/storage.js';
import { poolLayer } from '../../../parsers/zfs/layer.js';
import { listNames, readText } from '../files.js';
import type { Probe } from '../probe/client.js';
import { type Ask, createAsker } from './ask.js';
import { btrfsDevices, isScrubbing, scrubFile } from './btrfs.js';
import { vdevFinder } from './vdev-device.js';
import { createPoolReader, type PoolsRead, zfsRuns } from './zpool.js';

export interface StorageTools {
  /** Runs the programs that this host calls for. Settles within their timeouts and never rejects. */
  refresh(): Promise<void>;
  /** A stack from sysfs with the programs' latest answers. It runs nothing. */
  addTo(stack: Stack): Stack;
  /** The programs that failed when they were last needed. An outage of the probe is not their failure. */
  failures(): ToolFailure[];
}

export interface ToolFailure {
  cause: `${'zpool' | 'dmsetup'}_${'missing' | 'denied' | 'failed'}`;
  detail: string;
}

export interface ToolsOptions {
  signal?: AbortSignal;
  timeoutSeconds?: number;
  /** Of /dev, /run and /lib. */
  root?: string;
  probe?: Probe;
}

type Trouble = Omit<PoolsRead, 'pools'>;

interface RaidsRead extends Trouble {
  statuses: Map<string, RaidStatus>;
}

export function createStorageTools(
  settings: Pick<Settings, 'path.sysfs' | 'zpool.path'>,
  onFailure: (failure: ToolFailure) => void,
  { signal, timeoutSeconds = 20, root = '/', probe }: ToolsOptions = {},
): StorageTools {
  const sysfs = settings['path.sysfs'];
  const places = { program: settings['zpool.path'], sysfs, root, probe };
  const options = { probe, programs: settings, timeoutSeconds, signal };
  const findMapping = mappingFinder(sysfs);
  const readPools = createPoolReader(places, createAsker('zpool', options));
  const askDmsetup = createAsker('dmsetup', options);
  const findDevice = vdevFinder(sysfs, join(root, 'dev'));
  let zfs: PoolsRead = { pools: [], ...(zfsRuns(places) && { trouble: 'zpool has not answered yet' }) };
  let raids: RaidsRead = { statuses: new Map() };
  let zfsRun: Promise<void> | undefined;
  let scrubbing = new Set<string>();
  let scrubRun: Promise<void> | undefined;
  let raidRun: Promise<void> | undefined;

  const failures = new Map<string, ToolFailure>();

  function noteOutcome(program: 'zpool' | 'dmsetup', { trouble, outage, missing, denied }: Trouble): void {
    failures.delete(program);
    if (!trouble || outage || signal?.aborted) return;
    const kind = missing ? 'missing' : denied ? 'denied' : 'failed';
    const failure: ToolFailure = { cause: `${program}_${kind}`, detail: trouble };
    failures.set(program, failure);
    onFailure(failure);
  }

  async function refreshPools(): Promise<void> {
    zfs = await readPools();
    noteOutcome('zpool', zfs);
  }

  async function refreshRaids(): Promise<void> {
    const names = listNames(join(sysfs, 'block')).flatMap((device) => findMapping(device)?.name ?? []);
    raids = await readRaids(
      names.filter((name) => IMAGE.test(name)),
      askDmsetup,
    );
    noteOutcome('dmsetup', raids);
  }

  /** btrfs-progs keeps its status files from all but root. */
  async function refreshScrubs(): Promise<void> {
    const found = new Set<string>();
    for (const uuid of probe ? btrfsDevices(sysfs).keys() : []) {
      const file = await probe?.readFile(scrubFile(uuid));
      if (typeof file === 'object' && isScrubbing(file.bytes.toString('latin1'), file.ageSeconds)) found.add(uuid);
    }
    scrubbing = found;
  }

  function withStatus(layer: Layer): Layer {
    if (layer.kind === 'btrfs' && layer.array && scrubbing.has(layer.array.id ?? '')) {
      return { ...layer, array: { activity: 'scrub', ...layer.array } };
    }
    const status = raids.statuses.size > 0 && raids.statuses.get(findMapping(layer.device)?.name ?? '');
    return status && layer.kind === 'lvm' ? withRaidStatus(layer, status, findMapping) : layer;
  }

  return {
    async refresh() {
      zfsRun ??= refreshPools().finally(() => {
        zfsRun = undefined;
      });
      raidRun ??= refreshRaids().finally(() => {
        raidRun = undefined;
      });
      scrubRun ??= refreshScrubs().finally(() => {
        scrubRun = undefined;
      });
      await Promise.all([zfsRun, raidRun, scrubRun]);
    },
    failures: () => [...failures.values()],
    addTo: (stack) => ({
      ...stack,
      layers: [...stack.layers.map(withStatus), ...zfs.pools.map((pool) => poolLayer(pool, findDevice))],
      unread: {
        ...stack.unread,
        ...(zfs.trouble && { zfs: zfs.trouble }),
        ...(raids.trouble && { lvm: raids.trouble }),
      },
    }),
  };
}

/** `images` are the names of the host's RAID and mirror images. With none, nothing is run. */
async function readRaids(images: string[], ask: Ask): Promise<RaidsRead> {
  const targets = new Set(images.map((name) => (/_rimage_\d+$/.test(name) ? 'raid' : 'mirror')));
  let text = '';
  for (const target of targets) {
    const reply = await ask(['status', '--noflush', '--target', target]);
    if ('trouble' in reply) {
      const { trouble, denied, outage, missing } = reply;
      return {
        statuses: new Map(),
        trouble: denied ? `${trouble}. Run as root, or restart the service` : trouble,
        outage,
        missing,
        denied,
      };
    }
    text += `${reply.text}\n`;
  }
  return { statuses: parseDmStatus(text) };
}

function mappingFinder(sysfs: string): FindMapping {
  return (device) => {
    if (!device?.startsWith('dm-')) return undefined;
    const read = (file: string): string | undefined => readText(join(sysfs, 'block', device, file));
    const name = read('dm/name');
    return name ? { name, number: read('dev') } : undefined;
  };
}
