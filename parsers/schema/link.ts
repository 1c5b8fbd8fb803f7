/** The link between a drive and its host. */
export interface Link {
  /** SATA: Gb/s. PCIe: GT/s a lane. */
  speed_gbps?: number;
  /** The best that both ends can do. */
  max_speed_gbps?: number;
  /** SATA: the best that the drive alone can do. */
  drive_max_speed_gbps?: number;
  /** SATA: the ceiling that the kernel has set below the port's own, as it does after errors. */
  kernel_limit_gbps?: number;
  /** PCIe lanes in use. */
  width?: number;
  /** The most lanes that both ends can do. */
  max_width?: number;
  /** Slower or narrower than both ends can do. Absent if a port's limit is unknown, or only a PCIe link's speed is low. */
  degraded?: boolean;
  /** PCIe errors since boot. */
  aer?: { correctable?: number; nonfatal?: number; fatal?: number };
  /** SATA and SAS phy events by name, as the drive sees them. SATA's usually start again at power-on. */
  phy?: Record<string, number>;
  /** The phy counters that are stuck at their maximum: the true count may be higher. */
  phy_saturated?: string[];
}

/** What the host knows of a SATA port, in Gb/s. */
export interface SataPort {
  speed?: number;
  hardwareLimit?: number;
  kernelLimit?: number;
}

/** A SATA link as its drive tells it, judged by what is known of the port. Undefined if nothing is known. */
export function judgeSataLink(link: Link = {}, port: SataPort = {}): Link | undefined {
  const speed = link.speed_gbps ?? port.speed;
  const ends = [link.drive_max_speed_gbps, port.hardwareLimit].filter((limit) => limit !== undefined);
  const ceiling = Math.min(...ends);
  const judged = { ...link };
  if (speed) judged.speed_gbps = speed;
  // A link that runs at either end's limit is at its best. Below that, the unknown end may be the slower one.
  if (ends.length === 2 || speed === ceiling) {
    // A link that beats a limit shows that the limit is false.
    if (!speed || speed <= ceiling) judged.max_speed_gbps = ceiling;
    if (speed && speed <= ceiling) judged.degraded = speed < ceiling;
  }
  if (port.kernelLimit && port.kernelLimit < Math.min(ceiling, 6)) judged.kernel_limit_gbps = port.kernelLimit;
  return Object.keys(judged).length > 0 ? judged : undefined;
}

/** The speed if SATA has it. */
export function sataSpeed(gbps: number | undefined): number | undefined {
  return gbps === 1.5 || gbps === 3 || gbps === 6 ? gbps : undefined;
}
