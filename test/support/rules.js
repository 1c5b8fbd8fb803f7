// Runs `promtool test rules` on the shipped rule files.
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { parse } from 'yaml';
import { debianTool } from './debian.js';

export const rulesPath = (name) => fileURLToPath(new URL(`../../config/${name}.rules.yaml`, import.meta.url));
export const readRules = (name) => parse(readFileSync(rulesPath(name), 'utf8'));

export const selector = (name, labels) =>
  `${name}{${Object.entries(labels).map(([label, value]) => `${label}=${JSON.stringify(value)}`)}}`;

/** A series of host h1 with a sample a minute, in promtool's notation. */
export const series = (name, labels, values) => ({
  series: selector(name, { job: 'drivewatch', instance: 'h1', ...labels }),
  values,
});

export function testRules(t, name, test) {
  const file = { rule_files: [rulesPath(name)], evaluation_interval: readRules(name).groups[0].interval };
  const cwd = t.testdir({ 'test.json': JSON.stringify({ ...file, tests: [{ interval: '1m', ...test }] }) });
  const promtool = debianTool('prometheus', 'usr/bin/promtool');
  const { status, stdout, stderr } = spawnSync(promtool, ['test', 'rules', 'test.json'], { cwd, encoding: 'utf8' });
  t.equal(status, 0, 'promtool agrees', { output: stdout + stderr });
}
