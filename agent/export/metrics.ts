import { Counter, Gauge, Registry } from 'prom-client';
import { type Drive, deviceName } from '../analysis/state.js';
import { DRIVE_FAMILIES, type Labels } from './series.js';

const LABEL_NAMES = [
  ...['drive', 'device', 'protocol', 'media', 'vendor', 'model', 'serial', 'firmware', 'slot', 'member'],
  ...['state', 'code', 'action', 'direction', 'severity', 'id', 'name'],
];

/** A registry that renders the drives as they are in memory at the time of the scrape. */
export function createRegistry(drives: () => Iterable<Drive>): Registry {
  const registry = new Registry();
  for (const { name, help, points } of DRIVE_FAMILIES) {
    const options = { name: `drivewatch_${name}`, help, labelNames: LABEL_NAMES, registers: [registry] };
    const fill = (set: (labels: Labels, value: number) => void): void => {
      metric.reset();
      for (const drive of drives()) {
        for (const [value, labels] of points(drive)) {
          if (value !== undefined) set({ drive: drive.info.id, device: deviceName(drive.info), ...labels }, value);
        }
      }
    };
    const metric: Counter | Gauge = name.endsWith('_total')
      ? new Counter({ ...options, collect: () => fill((labels, value) => metric.inc(labels, value)) })
      : new Gauge({ ...options, collect: () => fill((labels, value) => (metric as Gauge).set(labels, value)) });
  }
  return registry;
}
