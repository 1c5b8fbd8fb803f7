import { Counter, Gauge, Registry } from 'prom-client';
import type { Drive } from '../analysis/state.js';
import { AGENT_FAMILIES, type AgentFacts } from './agent-series.js';
import { driveLabels, type Family, type Labels, metricName, metricType } from './family.js';
import { DRIVE_FAMILIES } from './series.js';

/** A registry that renders the drives and the agent as they are in memory at the time of the scrape. */
export function createRegistry(drives: () => Iterable<Drive>, now: () => number, facts?: () => AgentFacts): Registry {
  const registry = new Registry();
  const register = <Subject>(family: Family<Subject>, subjects: () => [Subject, Labels][]): void => {
    // prom-client fixes a metric's label names when it is made, so each scrape makes one from the family's points.
    const get = (): unknown => metricOf(family, subjects(), now()).get();
    registry.registerMetric(Object.assign(metricOf(family, [], 0), { get }));
  };
  for (const family of DRIVE_FAMILIES)
    register(family, () => Array.from(drives(), (drive) => [drive, driveLabels(drive)]));
  if (facts) for (const family of AGENT_FAMILIES) register(family, () => [[facts(), {}]]);
  return registry;
}

function metricOf<Subject>(family: Family<Subject>, subjects: [Subject, Labels][], now: number): Counter | Gauge {
  const series: [Labels, number][] = [];
  for (const [subject, shared] of subjects) {
    for (const [value, labels] of family.points(subject, now)) {
      if (value !== undefined) series.push([{ ...shared, ...labels }, value]);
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
