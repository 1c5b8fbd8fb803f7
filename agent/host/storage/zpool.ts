import { existsSync } from 'node:fs';
import { release } from 'node:os';
import { join } from 'node:path';
import { type Pool, parseZpoolStatus } from '../../../parsers/zfs/status.js';
import { locateTool } from '../../probe/find-program.js';
import { readBytes } from '../files.js';
import type { Probe } from '../probe/client.js';
import { type Ask, PROBE_AWAY, USE_DROP_IN } from './ask.js';

export interface ZpoolPlaces {
  /** The setting `zpool.path`. */
  program?: string;
  sysfs: string;
  /** Of /dev, /run and /lib. */
  root: string;
  probe?: Probe;
}

export interface PoolsRead {
  pools: Pool[];
  trouble?: string;
  outage?: boolean;
  missing?: boolean;
  denied?: boolean;
}

/** Full paths and exact counts. ZFS on Linux 0.7 has only the first flag, and zfs-fuse neither. */
const FORMS = [['status', '-P', '-p'], ['status', '-P'], ['status']];
const FUSE_SOCKET = 'run/zfs/zfs_socket';

/** Whether OpenZFS's module is loaded or zfs-fuse has been started, as far as this process can see. */
export function zfsRuns(places: ZpoolPlaces): boolean {
  return hasModule(places) || existsSync(join(places.root, FUSE_SOCKET));
}

export function createPoolReader(places: ZpoolPlaces, ask: Ask): () => Promise<PoolsRead> {
  let forms = FORMS;
  let hadPools = false;
  /** zpool is installed but not to be run until ZFS is. */
  let unused = false;
  /** Once zpool has worked, a failure may be a passing one, as during an import. */
  let hasWorked = false;
  return async () => {
    // The folder of zfs-fuse may be closed to the agent.
    const fuse =
      !zfsRuns(places) && existsSync(join(places.root, 'run/zfs')) && (await places.probe?.readFile(FUSE_SOCKET));
    if (fuse === 'unavailable') return { pools: [], trouble: PROBE_AWAY, outage: true };
    const runs = Boolean(fuse) || zfsRuns(places);
    if (unused && !runs) return { pools: [] };
    const expected = runs || hadPools || Boolean(places.program);
    if (!expected && !locateTool('zpool')) return { pools: [] };
    const loads = !runs && (await wouldLoadModule(places));
    if (loads === 'unavailable') return expected ? { pools: [], trouble: PROBE_AWAY, outage: true } : { pools: [] };
    unused = loads;
    if (unused) return { pools: [] };

    let reply = await ask(forms[0] ?? []);
    while ('trouble' in reply && reply.usageError && forms.length > 1) {
      forms = forms.slice(1);
      reply = await ask(forms[0] ?? []);
    }
    if ('trouble' in reply) {
      const { trouble, outage, missing, denied } = reply;
      unused = !expected && !hasWorked && !reply.hung && !outage;
      if (!expected && !reply.hung) return { pools: [] };
      const restart = 'Run as root, or restart the service so that it gets /dev/zfs';
      const wayOut = hasModule(places) ? restart : USE_DROP_IN;
      return { pools: [], trouble: denied ? `${trouble}. ${wayOut}` : trouble, outage, missing, denied };
    }
    const pools = parseZpoolStatus(reply.text);
    if (!pools) return { pools: [], trouble: 'the output of zpool status was not understood' };
    hadPools = pools.length > 0;
    hasWorked = true;
    return { pools };
  };
}

function hasModule({ sysfs }: ZpoolPlaces): boolean {
  return existsSync(join(sysfs, 'module/zfs'));
}

/** OpenZFS's zpool runs modprobe, and merely opening /dev/zfs loads the module too. */
async function wouldLoadModule({ root, probe }: ZpoolPlaces): Promise<boolean | 'unavailable'> {
  const node = probe ? await probe.readFile('dev/zfs') : existsSync(join(root, 'dev/zfs'));
  if (node) return node === 'unavailable' ? node : true;
  return readBytes(join(root, 'lib/modules', release(), 'modules.dep'))?.includes('/zfs.ko') ?? false;
}
