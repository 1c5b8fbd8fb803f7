import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import t from 'tap';
import { freePort, startServer } from '../support/prometheus.js';
import { readRules } from '../support/rules.js';
import { until } from '../support/until.js';

t.setTimeout(600_000);

const DEMO = fileURLToPath(new URL('../../dist/scripts/demo/main.js', import.meta.url));
const ODD = 'a"b\\c\'d.*(e|[f]){2}$g/h&i,j é+k#l@m%20';
const { panels, templating } = JSON.parse(readFileSync(new URL('../../config/dashboard.json', import.meta.url)));
const groups = ['alerts', 'fleet'].flatMap((name) => readRules(name).groups);
const loopback = async () => `127.0.0.1:${await freePort()}`;

/** Fills in variables as Grafana's `regex` format does; one that is not chosen is "All". */
const fill = (query, chosen) =>
  query.replaceAll(/\$\{(\w+):regex\}/g, (_, name) => chosen[name]?.replace(/[\\^$*+?.()|[\]{}/]/g, '\\$&') ?? '.*');

t.test('a real Prometheus that scrapes the demo has data for each query', async (t) => {
  const [target, address] = [await loopback(), await loopback()];
  const demo = spawn(process.execPath, [DEMO, `--web.listen-address=${target}`], { stdio: 'ignore' });
  const closed = once(demo, 'close');
  t.teardown(() => demo.kill() && closed);

  // The demo detaches a volume as it starts, and Prometheus would go on listing the labels of one that it had seen.
  const isSettled = async () => {
    const drives = (await (await fetch(`http://${target}/metrics`)).text()).match(/^drivewatch_drive_info.*/gm);
    return drives?.length === 12 && !drives.some((line) => line.includes('device="vda"'));
  };
  await until(() => isSettled().catch(() => false), "the demo's drives", 300);

  // The host, and each model and drive, get a name with characters that mean something in PromQL or a pattern.
  const replacement = `\${1}${ODD.replaceAll('$', '$$$$')}`;
  const odd = (label) => ({ source_labels: [label], regex: '(.+)', target_label: label, replacement });
  const job = { job_name: 'disks', static_configs: [{ targets: [target], labels: { instance: ODD } }] };
  // startServer takes the test's folder, so the rules go in the parent's.
  const rules = JSON.stringify({ groups: groups.map((group) => ({ ...group, interval: '2s' })) });
  const ask = startServer(t, 'prometheus', address, {
    global: { scrape_interval: '2s' },
    rule_files: [`${t.parent.testdir({ 'rules.json': rules })}/rules.json`],
    scrape_configs: [{ ...job, metric_relabel_configs: [odd('drive'), odd('model')] }],
  });
  const data = (query) => until(async () => (await ask(query))?.[0], `data for ${query}`, 300);
  const api = async (path) => (await (await fetch(`http://${address}/api/v1/${path}`)).json()).data;

  await data('count(drive:drivewatch_info:latest) == 12');
  await data('model:drivewatch_drives:count');
  const options = {};
  for (const { name, query } of templating.list.slice(1)) {
    const [, series, label] = query.match(/^label_values\((.+), (\w+)\)$/);
    const match = fill(series, { model: options.model?.[0], instance: options.instance?.[0] });
    options[name] = await api(`label/${label}/values?${new URLSearchParams({ 'match[]': match })}`);
    t.ok(options[name].length > 0 && options[name].every((value) => value.endsWith(ODD)), `variable ${name}`);
  }

  // No drive has every value, so a query about one drive needs data for some drive.
  for (const { title, targets = [] } of panels) {
    for (const { expr, legendFormat } of targets) {
      const queries = [...new Set(options.drive.map((drive) => fill(expr, { instance: ODD, drive })))];
      const answers = await until(
        async () => {
          const all = await Promise.all(queries.map(ask));
          return all.some((answer) => answer?.length) && all;
        },
        `data for ${queries[0]}`,
        60,
      );
      t.ok(answers.every(Array.isArray), `${title}: ${legendFormat}`);
    }
  }

  const identity = panels.find((panel) => panel.title === 'Identity').targets[0].expr;
  for (const drive of options.drive) t.equal((await ask(fill(identity, { instance: ODD, drive }))).length, 1, drive);

  for (const name of ['DriveCritical', 'DriveWarning', 'DriveMissing', 'DriveSlow', 'DriveWearingOut']) {
    await data(`ALERTS{alertname="${name}"}`);
  }
  t.same(await ask('count by (drive) (ALERTS{alertname=~"Drive.+"}) > 1'), [], 'no drive has two alerts');
  // The degraded array names the drive that it lost, for Alertmanager to inhibit by.
  await data('ALERTS{alertname="ArrayDegraded", drive!=""} and on (drive) ALERTS{alertname=~"Drive.+"}');
  const loaded = (await api('rules')).groups.flatMap((group) => group.rules);
  t.ok(loaded.length > 0);
  t.same(
    loaded.filter((rule) => rule.health !== 'ok'),
    [],
    'each rule evaluates',
  );
});

t.test('VictoriaMetrics accepts each expression', async (t) => {
  const ask = startServer(t, 'victoria-metrics', await loopback());
  await until(() => ask('1'), 'VictoriaMetrics', 60);
  const all = [...groups.flatMap((group) => group.rules), ...panels.flatMap((panel) => panel.targets ?? [])];
  t.ok(all.length > 0);
  for (const { expr } of all) t.same(await ask(fill(expr, { instance: ODD, drive: ODD })), [], expr.slice(0, 60));
});
