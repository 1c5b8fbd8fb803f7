import type { Target } from '../../../parsers/schema/target.js';
import { isVolume } from '../../../parsers/smartctl/reasons.js';
import type { Place } from '../../analysis/state.js';
import { type DiscoverSettings, scannedTarget, scans } from '../../host/discovery/discover.js';
import { controllerAt } from '../../host/sysfs/raid.js';
import type { Cause, Facts, Opener } from './causes.js';

interface Controller {
  driver: RegExp;
  name: string;
  cause: Cause;
  /** A member as `smartctl.device` takes it. HOST is the SCSI host's number, and VOLUME the volume's path. */
  member?: string;
  dropIn?: string;
  /** Its volumes can have any name, and it shows no plain drive that lacks SMART. */
  anyName?: boolean;
}

const threeWare = (driver: RegExp, node: string): Controller => ({
  driver,
  name: '3ware',
  cause: 'raid_not_named',
  member: `/dev/${node};3ware,0`,
  anyName: true,
});

const CONTROLLERS: Controller[] = [
  { driver: /^megaraid/, name: 'MegaRAID', cause: 'raid_not_found', member: '/dev/bus/HOST;megaraid,0' },
  {
    driver: /^(hpsa|smartpqi)$/,
    name: 'Smart Array',
    cause: 'raid_not_found',
    member: 'VOLUME;cciss,0',
    dropIn: 'cciss.conf',
  },
  {
    driver: /^sssraid$/,
    name: '3SNIC',
    cause: 'raid_not_found',
    member: '/dev/bsg/sssraidHOST;sssraid,0,0',
    dropIn: 'sssraid.conf',
  },
  { driver: /^aacraid$/, name: 'Adaptec', cause: 'raid_not_named', member: 'VOLUME;aacraid,0,0,0' },
  {
    driver: /^arcmsr/,
    name: 'Areca',
    cause: 'raid_not_named',
    member: '/dev/sgN;areca,1',
    dropIn: 'areca.conf',
    anyName: true,
  },
  threeWare(/^3w[-_]9xxx$/, 'twa0'),
  threeWare(/^3w[-_]xxxx$/, 'twe0'),
  threeWare(/^3w[-_]sas$/, 'twl0'),
  { driver: /^mpt[23]?sas$/, name: 'Fusion-MPT', cause: 'raid_needs_sg' },
  { driver: /^mpi3mr$/, name: 'Broadcom MPI3', cause: 'raid_unsupported' },
];
const UNKNOWN: Controller = { driver: /^/, name: 'hardware', cause: 'raid_unsupported' };

/** Set where `place` is a RAID volume and none of its controller's members is watched, unless that is by choice. */
export function hiddenMembers(
  settings: DiscoverSettings,
  { target, outcome }: Place,
  places: Place[],
  opener: Opener,
): [Cause, Facts] | undefined {
  const { attachment = 'fixed', path, member } = target;
  if (outcome?.state !== 'unsupported' || member || !['raid', 'fixed'].includes(attachment) || !scans(settings))
    return undefined;
  const sysfs = settings['path.sysfs'];
  const { number = '', driver = '' } = controllerAt(sysfs, path) ?? {};
  const row = CONTROLLERS.find((one) => one.driver.test(driver));
  if (attachment !== 'raid' && !(row && (row.anyName || isVolume(outcome.identity ?? {})))) return undefined;

  const controller = row ?? UNKNOWN;
  const isMember = ({ target: other }: Place): boolean => {
    if (other.kind !== 'disk' || other.blocks.length > 0) return false;
    // The path of such a member does not tell which controller it is on.
    if (controller.cause === 'raid_not_named') return familyOf(other.member) === familyOf(controller.member);
    return controllerAt(sysfs, other.path)?.number === number;
  };
  if (places.some(isMember)) return undefined;

  const example = controller.member?.replace('HOST', number).replace('VOLUME', () => path);
  const [node = '', type] = example?.split(';') ?? [];
  if (example && !scannedTarget(settings, { path: node, type })) return undefined;
  return [controller.cause, { opener, controller: { ...controller, member: example } }];
}

/** The controller of a member that the probe was refused. */
export function deniedController({ member }: Target): Facts['controller'] {
  return member ? CONTROLLERS.find((one) => familyOf(one.member) === familyOf(member)) : undefined;
}

/** `megaraid` of `/dev/bus/0;megaraid,1`. */
const familyOf = (member = ''): string | undefined => /(\w+),/.exec(member)?.[1];
