import { basename } from 'node:path';
import type { Target } from '../../../parsers/schema/target.js';
import { listNames, readText, resolveLinks } from '../files.js';

/** Whether there is a controller whose members `smartctl --scan` lists. */
export function hasScannableController(sysfs: string): boolean {
  const hosts = `${sysfs}/class/scsi_host`;
  return listNames(hosts).some((host) => /megaraid|sssraid/.test(readText(`${hosts}/${host}/proc_name`) ?? ''));
}

/** One volume of each Smart Array controller: all of a controller's members answer through any of its volumes. */
export function smartArrayVolumes(sysfs: string): string[] {
  const byHost = new Map<string, string>();
  for (const name of listNames(`${sysfs}/block`).filter((block) => block.startsWith('sd'))) {
    const device = `${sysfs}/block/${name}/device`;
    if (!/^LOGICAL.VOLUME/i.test(readText(`${device}/model`) ?? '')) continue;
    const host = hostOf(device) ?? name;
    const driver = driverOf(sysfs, host);
    const fits = driver ? /^(hpsa|smartpqi)$/.test(driver) : /^(HPE?|COMPAQ)$/.test(readText(`${device}/vendor`) ?? '');
    if (fits && !byHost.has(host)) byHost.set(host, `/dev/${name}`);
  }
  return [...byHost.values()];
}

/** The block devices of the controller that a member's path leads to. */
export function volumesOver(sysfs: string, path: string): string[] {
  const host = path.startsWith('/dev/bus/') ? `host${basename(path)}` : hostOf(deviceAt(sysfs, path));
  return host ? listNames(`${sysfs}/block`).filter((name) => hostOf(`${sysfs}/block/${name}/device`) === host) : [];
}

/** The number and driver of the SCSI host that a disk, a generic node or a controller's own node leads to. */
export function controllerAt(sysfs: string, path: string): { number: string; driver?: string } | undefined {
  const number =
    /^\/dev\/(?:bus\/|bsg\/sssraid)(\d+)$/.exec(path)?.[1] ??
    (hostOf(deviceAt(sysfs, path)) ?? hostOf(`${sysfs}/class/scsi_generic/${basename(path)}/device`))?.slice(
      'host'.length,
    );
  return number ? { number, driver: driverOf(sysfs, `host${number}`) } : undefined;
}

/** A way to a member that is named by its volume, other than the volume's block device. */
export function memberNode(sysfs: string, { member, path }: Target): string | undefined {
  if (!member) return undefined;
  const device = deviceAt(sysfs, path);
  if (member.startsWith('cciss,')) {
    const [generic] = listNames(`${device}/scsi_generic`);
    return generic && `/dev/${generic}`;
  }
  const host = member.startsWith('megaraid,') && hostOf(device);
  return host && driverOf(sysfs, host) === 'megaraid_sas' ? `/dev/bus/${host.slice('host'.length)}` : undefined;
}

/** The members of a Fusion-MPT adapter's volumes, which have a generic node and no block device. */
export function fusionMembers(sysfs: string): { name: string; device: string }[] {
  const folder = `${sysfs}/class/scsi_generic`;
  const hosts = listNames(`${sysfs}/class/scsi_host`).filter((host) =>
    /^mpt[23]?sas$/.test(driverOf(sysfs, host) ?? ''),
  );
  if (hosts.length === 0) return [];
  const disks = listNames(folder).flatMap((name) => {
    const device = resolveLinks(`${folder}/${name}/device`);
    return device && readText(`${device}/type`) === '0' ? { name, device, host: hostOf(device) ?? '' } : [];
  });
  // Volumes are on channel 1. Without one, a disk that lacks a block device is only just arriving.
  const isVolume = ({ device }: { device: string }): boolean => /^\d+:1:/.test(basename(device));
  const raided = hosts.filter((host) => disks.some((disk) => disk.host === host && isVolume(disk)));
  const isClaimed = (device: string): boolean =>
    ['block', 'scsi_disk', 'driver'].some((entry) => resolveLinks(`${device}/${entry}`));
  return disks.filter((disk) => raided.includes(disk.host) && !isVolume(disk) && !isClaimed(disk.device));
}

const deviceAt = (sysfs: string, path: string): string =>
  `${sysfs}/block/${basename(resolveLinks(path) ?? path)}/device`;
const hostOf = (device: string): string | undefined => /\/(host\d+)\//.exec(resolveLinks(device) ?? '')?.[1];
const driverOf = (sysfs: string, host: string): string | undefined =>
  readText(`${sysfs}/class/scsi_host/${host}/proc_name`);
