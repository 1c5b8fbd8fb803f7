import type { Settings } from '../../../config/settings/settings.js';
import { shortName } from '../../analysis/identity/info.js';
import type { HostState, Place } from '../../analysis/state.js';
import type { BlindSpot } from '../../export/text/blind-spots.js';
import { DISCOVER_SETTINGS } from '../../host/discovery/discover.js';
import type { Probe } from '../../host/probe/client.js';
import type { ToolFailure } from '../../host/storage/tools.js';
import type { Reader } from '../../host/tools/reader.js';
import { blindSpot, type Cause, type Facts, type Opener } from './causes.js';
import { kernelFileSpots, mountsSpot, openerOf } from './host.js';
import { deniedController, hiddenMembers } from './raid.js';

export const BLIND_SPOT_SETTINGS = [...DISCOVER_SETTINGS, 'path.procfs', 'path.mountinfo', 'nvme.vendor-logs'] as const;
export type BlindSpotSettings = Pick<Settings, (typeof BLIND_SPOT_SETTINGS)[number]>;

interface Sources {
  state: Pick<HostState, 'places'>;
  reader: Pick<Reader, 'tools'>;
  probe?: Probe;
  storage: ToolFailure[];
  kernelLog?: BlindSpot;
  /** The first search for RAID members has ended. */
  searched: boolean;
}

/** What cannot be seen on this host now, one entry for each cause. It sends nothing to a drive. */
export function findBlindSpots(settings: BlindSpotSettings, sources: Sources): BlindSpot[] {
  const { state, reader, probe, storage, kernelLog, searched } = sources;
  const files = kernelFileSpots(settings['path.sysfs'], settings['path.procfs'], state.places.size > 0);
  const mounts = mountsSpot(settings['path.procfs'], settings['path.mountinfo']);
  if (mounts) files.push(mounts);
  const outage = probe?.outage();
  // All else was learnt through the probe, and may no longer hold.
  if (outage) return [blindSpot('probe_down', { detail: outage }), ...files];

  const places = [...state.places.values()];
  const opener = openerOf(probe);
  const tools = reader.tools();
  const readsAta = places.some(
    ({ outcome, target }) =>
      !target.member && outcome?.state === 'readable' && outcome.reading.identity.protocol === 'ata',
  );
  const causeAt = (place: Place): [Cause, Facts] | undefined =>
    whyUnread(place, tools.missing.smartctl, opener, readsAta) ??
    (searched ? hiddenMembers(settings, place, places, opener) : undefined);
  return [
    ...files,
    ...groupedByCause(places, causeAt),
    ...toolSpots(settings, places, tools),
    ...storage.map(({ cause, detail }) => blindSpot(cause, { detail })),
    ...(kernelLog ? [kernelLog] : []),
  ];
}

function whyUnread(
  { outcome, target }: Place,
  noSmartctl: string | undefined,
  opener: Opener,
  readsAta: boolean,
): [Cause, Facts] | undefined {
  if (outcome?.state !== 'unreadable' || outcome.cause !== 'host') return undefined;
  if (noSmartctl) return ['smartctl_missing', { detail: noSmartctl }];
  // Where another drive takes ATA commands no permission is lacking, and this one's own reason must stay in sight.
  if (outcome.denied === 'ata') return readsAta ? undefined : ['ata_denied', { opener }];
  if (!outcome.denied) return undefined;
  const controller = opener === 'probe' ? deniedController(target) : undefined;
  return controller ? ['raid_denied', { controller }] : ['drives_denied', { opener }];
}

function groupedByCause(places: Place[], causeAt: (place: Place) => [Cause, Facts] | undefined): BlindSpot[] {
  const groups = new Map<string, { cause: Cause; facts: Facts; devices: Set<string> }>();
  for (const place of places) {
    const [cause, facts = {}] = causeAt(place) ?? [];
    if (!cause) continue;
    const key = `${cause} ${facts.controller?.name}`;
    const group = groups.get(key) ?? { cause, facts, devices: new Set() };
    groups.set(key, group);
    group.devices.add(shortName({ id: '', ...place.target }));
  }
  return [...groups.values()].map(({ cause, facts, devices }) => blindSpot(cause, { ...facts, devices: [...devices] }));
}

/** The tools that cost only some of a drive's data. A cloud's or a hypervisor's volume has none of that. */
function toolSpots(settings: BlindSpotSettings, places: Place[], tools: ReturnType<Reader['tools']>): BlindSpot[] {
  const { missing, oldVersion } = tools;
  const has = (kind: 'disk' | 'nvme'): boolean =>
    places.some(({ target }) => target.kind === kind && !['virtual', 'network'].includes(target.attachment ?? ''));
  const spots: BlindSpot[] = [];
  if (oldVersion && !missing.smartctl && has('disk'))
    spots.push(blindSpot('smartctl_old', { detail: `${Math.floor(oldVersion / 100)}.${oldVersion % 100}` }));
  if (missing.nvme && settings['nvme.vendor-logs'] && has('nvme'))
    spots.push(blindSpot('nvme_cli_missing', { detail: missing.nvme }));
  return spots;
}
