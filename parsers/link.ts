/** The link between a drive and its host. */
export interface Link {
  /** SATA: Gb/s. PCIe: GT/s a lane. */
  speed_gbps?: number;
  /** The best that both ends can do. */
  max_speed_gbps?: number;
  width?: number;
  max_width?: number;
  /** Absent where it cannot be told. */
  degraded?: boolean;
  aer?: { correctable?: number; nonfatal?: number; fatal?: number };
}
