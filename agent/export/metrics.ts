import { Counter, Gauge, Registry } from 'prom-client';
import { type Drive, deviceName } from '../analysis/state.js';
import { type Family, type Labels, metricName, metricType } from './family.js';
import { DRIVE_FAMILIES } from './series.js';

/** A registry that renders the drives as they are in memory at the time of the scrape. */
export function createRegistry(drives: () => Iterable<Drive>, now: () => number): Registry {
  const registry = new Registry();
  for (const family of DRIVE_FAMILIES) {
    // prom-client fixes a metric's label names when it is made, so each scrape makes one from the family's points.
    const get = (): unknown => metricOf(family, drives(), now()).get();
    registry.registerMetric(Object.assign(metricOf(family, [], 0), { get }));
  }
  return registry;
}

function metricOf(family: Family, drives: Iterable<Drive>, now: number): Counter | Gauge {
  const series: [Labels, number][] = [];
  for (const drive of drives) {
    for (const [value, labels] of family.points(drive, now)) {
      if (value !== undefined)
        series.push([{ drive: drive.info.id, device: deviceName(drive.info), ...labels }, value]);
    }
  }
  // With no label name at all, prom-client would serve a 0 for a family that has no series.
  const labelNames = [...new Set(['drive', ...series.flatMap(([labels]) => Object.keys(labels))])];
  const options = { name: metricName(family), help: family.help, labelNames, registers: [] };
  const metric = metricType(family) === 'counter' ? new Counter(options) : new Gauge(options);
  for (const [labels, value] of series) {
    if (metric instanceof Gauge) metric.set(labels, value);
    else metric.inc(labels, value);
  }
  return metric;
}
