import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { execaNode } from 'execa';
import t from 'tap';

const MAIN = fileURLToPath(import.meta.resolve('#scripts/fleet/main'));
const TABLE = `date,serial_number,model,failure,smart_5_raw
2026-01-01,A,ST4000DM000,0,0
2026-01-02,A,ST4000DM000,1,8
2026-01-01,B,ST4000DM000,0,0
2026-01-02,B,ST4000DM000,0,0
2026-01-09,B,ST4000DM000,0,0
`;

t.setTimeout(120_000);
const report = (cwd, ...flags) => execaNode(MAIN, ['report', 'days.csv', ...flags], { cwd, reject: false });

t.test('--json prints one object and writes nothing', async (t) => {
  const folder = t.testdir({ 'days.csv': TABLE });
  const { stdout, exitCode } = await report(folder, '--json');
  t.equal(exitCode, 0);
  t.equal(JSON.parse(stdout).afr.overall.toFixed(9), '73.000000000', 'one failure in five rows, whatever their dates');
  t.same(readdirSync(folder), ['days.csv']);
});

t.test('a table without a failure column has no failure rate', async (t) => {
  const folder = t.testdir({ 'days.csv': TABLE.replace('failure', 'other') });
  const { afr, fleet } = JSON.parse((await report(folder, '--json')).stdout);
  t.notOk('overall' in afr || 'failures' in fleet);
  t.match(afr.withheld, /whether its drive failed/);
});

t.test('the page goes to report.html, or to --out', async (t) => {
  const folder = t.testdir({ 'days.csv': TABLE });
  t.match(await report(folder), { exitCode: 0, stdout: /report\.html/ });
  t.match(readFileSync(join(folder, 'report.html'), 'utf8'), /^<!doctype html>/i);
  t.match(await report(folder, '--out', 'no/such.html'), {
    exitCode: 1,
    stderr: /no\/such\.html: cannot write.*--out/,
  });
});
