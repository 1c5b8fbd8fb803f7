import { createRequire } from 'node:module';
import type { Metric, Registry } from 'prom-client';
import type { Drive } from '../analysis/state.js';
import { AGENT_FAMILIES, type AgentFacts } from './agent-series.js';
import { driveLabels, type Family, type Labels, metricName, metricType, type Point } from './family.js';
import { DRIVE_FAMILIES } from './series.js';

export type Metrics = Pick<Registry, 'contentType' | 'metrics'>;

// Only the text format is needed, and the package's index loads megabytes more.
const TextRegistry = createRequire(import.meta.url)('prom-client/lib/registry.js') as typeof Registry;

/** Renders the drives and the agent as they are in memory at the time of the scrape. */
export function createRegistry(drives: () => Drive[], now: () => number, facts?: () => AgentFacts): Metrics {
  const registry = new TextRegistry() as Registry & {
    getMetricsAsString(metric: Pick<Metric, 'get'>): Promise<string>;
  };
  // Most families change only with a read, and rendering costs several times as much as comparing.
  const rendered = new Map<object, { owners: string; points: string; text: Promise<string> }>();

  function render<Subject>(families: Family<Subject>[], subjects: Subject[], labels: Labels[]): Promise<string>[] {
    const [owners, moment] = [JSON.stringify(labels), now()];
    return families.map((family) => {
      const all = subjects.map((subject) => family.points(subject, moment));
      const [points, last] = [JSON.stringify(all), rendered.get(family)];
      if (last?.owners === owners && last.points === points) return last.text;
      const metric = {
        name: metricName(family),
        help: family.help,
        type: metricType(family),
        values: seriesOf(all, labels),
      };
      const text = registry.getMetricsAsString({ get: () => metric } as unknown as Metric);
      rendered.set(family, { owners, points, text });
      return text;
    });
  }

  return {
    contentType: registry.contentType,
    async metrics() {
      const shown = drives();
      const own = facts ? render(AGENT_FAMILIES, [facts()], [{}]) : [];
      return `${(await Promise.all([...render(DRIVE_FAMILIES, shown, shown.map(driveLabels)), ...own])).join('\n\n')}\n`;
    },
  };
}

/** Of a subject's points with the same labels, the first counts. */
function seriesOf(all: Point[][], owners: Labels[]): { value: number; labels: Labels }[] {
  return all.flatMap((points, index) => {
    const seen = new Set<string | undefined>();
    return points.flatMap(([value, labels]) => {
      const key = JSON.stringify(labels);
      if (value === undefined || seen.has(key)) return [];
      seen.add(key);
      return { value, labels: { ...owners[index], ...labels } };
    });
  });
}
