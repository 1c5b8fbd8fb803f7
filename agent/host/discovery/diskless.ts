import { listNames, readText } from '../files.js';
import { showsNoDrives } from './discover.js';

/** Memory, files, the network, optical drives and layers over others. `sd` and `nvme` are judged by their attachment. */
const NO_DRIVE = /^(loop|z?ram|nbd|rbd|drbd|dm-|md|sr|fd|sd|nvme)/;
/** The PCI classes of RAID, SAS and NVMe controllers, whose drives may be hidden or lack a driver. */
const CONTROLLER = /^0x010[478]/;

/** Whether sysfs shows that the host has no drive of its own, whatever the settings choose. In doubt, it has one. */
export function isDiskless(sysfs: string): boolean {
  const pci = `${sysfs}/bus/pci/devices`;
  return (
    // A wrong path, or a sandbox's stand-in, has no buses.
    listNames(`${sysfs}/bus`).length > 0 &&
    showsNoDrives(sysfs) &&
    listNames(`${sysfs}/block`).every((name) => NO_DRIVE.test(name)) &&
    !listNames(pci).some((address) => CONTROLLER.test(readText(`${pci}/${address}/class`) ?? ''))
  );
}
