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
    const host = /\/(host\d+)\//.exec(resolveLinks(device) ?? '')?.[1] ?? name;
    const driver = readText(`${sysfs}/class/scsi_host/${host}/proc_name`);
    const fits = driver ? /^(hpsa|smartpqi)$/.test(driver) : /^(HPE?|COMPAQ)$/.test(readText(`${device}/vendor`) ?? '');
    if (fits && !byHost.has(host)) byHost.set(host, `/dev/${name}`);
  }
  return [...byHost.values()];
}
