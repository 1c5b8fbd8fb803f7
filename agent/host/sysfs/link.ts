import { basename, dirname, join } from 'node:path';
import type { Link } from '../../../parsers/link.js';
import { readText, resolveLinks } from '../files.js';

/** The PCIe link of the NVMe controller at this device path; undefined if it has none. */
export function readPcieLink(sysfs: string, path: string): Link | undefined {
  const device = resolveLinks(join(sysfs, 'class/nvme', basename(path), 'device'));
  if (!device) return undefined;
  const speed = positive(device, 'current_link_speed');
  const width = positive(device, 'current_link_width');
  if (!speed || !width) return undefined;
  const maxSpeed = bothEnds(device, 'max_link_speed');
  const maxWidth = bothEnds(device, 'max_link_width');
  const link: Link = { speed_gbps: speed, width, max_speed_gbps: maxSpeed, max_width: maxWidth };
  // An idle link may lower its speed, so a low speed alone proves nothing.
  if (maxWidth && width < maxWidth) link.degraded = true;
  else if (maxWidth && maxSpeed && speed >= maxSpeed) link.degraded = false;
  for (const severity of ['correctable', 'nonfatal', 'fatal'] as const) {
    const total = readText(join(device, `aer_dev_${severity}`))?.match(/^TOTAL_ERR_\w+ (\d+)$/m)?.[1];
    if (total) link.aer = { ...link.aer, [severity]: Number(total) };
  }
  return link;
}

function bothEnds(device: string, file: string): number | undefined {
  const own = positive(device, file);
  const bridge = positive(dirname(device), file);
  return own && bridge && Math.min(own, bridge);
}

/** A link that is down gives "Unknown", a width of 0, or all ones. */
function positive(folder: string, file: string): number | undefined {
  const value = Number.parseFloat(readText(join(folder, file)) ?? '');
  return value > 0 && value <= (file.endsWith('width') ? 32 : 128) ? value : undefined;
}
