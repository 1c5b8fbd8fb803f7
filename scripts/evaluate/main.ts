import { existsSync } from 'node:fs';
import { parseArgs } from 'node:util';

/** Measures one part of the product on the data folder and returns the lines to print. */
type Evaluation = (data: string) => Promise<string[]>;

const EVALUATIONS: Record<string, Evaluation> = {
  attributes: async (data) => (await import('./attributes.js')).evaluateAttributes(data),
  reports: async (data) => (await import('./reports.js')).evaluateReports(data),
  health: async (data) => (await import('./health.js')).evaluateHealth(data),
  latency: async (data) => (await import('./latency/evaluate.js')).evaluateLatency(data),
};

try {
  await main();
} catch (error) {
  fail(error);
}

async function main(): Promise<void> {
  const { values, positionals } = parseArgs({ options: { data: { type: 'string' } }, allowPositionals: true });
  const data = values.data ?? process.env.DRIVE_TEST_DATA;
  if (!data) throw new Error('No data folder. Set DRIVE_TEST_DATA, or run "npm run evaluate -- --data FOLDER".');
  if (!existsSync(data)) throw new Error(`The data folder ${data} does not exist. Check DRIVE_TEST_DATA or --data.`);
  const names = Object.keys(EVALUATIONS);
  const unknown = positionals.find((name) => !names.includes(name));
  if (unknown) throw new Error(`There is no evaluation "${unknown}". Choose from: ${names.join(', ')}.`);
  for (const [name, evaluate] of Object.entries(EVALUATIONS)) {
    if (positionals.length > 0 && !positionals.includes(name)) continue;
    console.log(`== ${name}`);
    await evaluate(data).then((lines) => console.log(`${lines.join('\n')}\n`), fail);
  }
}

function fail(error: unknown): void {
  console.error(error instanceof Error ? error.message : error);
  process.exitCode = 1;
}
