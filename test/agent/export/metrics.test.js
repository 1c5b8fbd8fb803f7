// UPDATE_GOLDEN=1 writes metrics.prom anew.
import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import t from 'tap';
import { createRegistry } from '#agent/export/metrics';
import { sampleAgent } from '#scripts/setup/sample-agent';
import { NOW, sampleDrives } from '#scripts/setup/sample-drives';
import { debianTool } from '../../support/debian.js';

t.setTimeout(300_000);
const GOLDEN = new URL('metrics.prom', import.meta.url);
const scrape = await createRegistry(sampleDrives, () => NOW, sampleAgent).metrics();
if (process.env.UPDATE_GOLDEN) writeFileSync(GOLDEN, scrape);

t.test('a scrape is as the golden file has it', async (t) => {
  t.equal(scrape, readFileSync(GOLDEN, 'utf8'));
});

t.test('the sample drives give every family a series', async (t) => {
  const names = [...scrape.matchAll(/^# TYPE (\S+)/gm)].map(([, name]) => name);
  t.ok(names.length > 50);
  t.strictSame(
    names.filter((name) => !new RegExp(`^${name}[{ ]`, 'm').test(scrape)),
    [],
  );
});

t.test('promtool finds no fault', async (t) => {
  const { status, stdout, stderr } = spawnSync(debianTool('prometheus', 'usr/bin/promtool'), ['check', 'metrics'], {
    input: scrape,
    encoding: 'utf8',
  });
  t.strictSame([status, stdout + stderr], [0, '']);
});

t.test('scrapes do not add up, and a drive that is gone leaves no series', async (t) => {
  const drives = sampleDrives();
  const registry = createRegistry(
    () => drives,
    () => NOW,
    sampleAgent,
  );
  t.strictSame(await Promise.all([registry.metrics(), registry.metrics()]), [scrape, scrape]);
  drives.length = 0;
  t.notMatch(await registry.metrics(), /drive="/);
});
