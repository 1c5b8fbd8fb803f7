import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { dataPath, needsData } from '../../../support/data.js';
import { runTrain } from './made-fleet.js';

t.setTimeout(1_800_000);

const LEAST_AUC = { 'alibaba-ssd': 0.83, 'backblaze-hdd': 0.8 };
const MOST_SECONDS = 300;

/** Of this process's ended children, from fields 16 and 17 of its stat. Unlike the clock, load does not stretch it. */
function childSeconds() {
  const fields = readFileSync('/proc/self/stat', 'utf8').split(') ').at(-1).split(' ');
  return (Number(fields[13]) + Number(fields[14])) / 100;
}

for (const [set, least] of Object.entries(LEAST_AUC)) {
  t.test(`${set}: a last-day AUC of ${least} or more, in five minutes of CPU`, needsData, async (t) => {
    const out = join(t.testdir(), 'model.json');
    const before = childSeconds();
    const { stdout, exitCode } = await runTrain('--json', '--out', out, dataPath('daily', `${set}.csv.gz`));
    const seconds = childSeconds() - before;
    t.equal(exitCode, 0);
    const [{ last_day, artefacts }, ...others] = JSON.parse(stdout).kinds;
    t.strictSame(others, []);
    t.ok(last_day.model.auc >= least, `AUC ${last_day.model.auc}`);
    t.ok(artefacts.same_model_and_age >= least - 0.02, `${artefacts.same_model_and_age} among like drives`);
    t.ok(seconds > 0 && seconds < MOST_SECONDS, `${seconds.toFixed(0)} s of CPU`);
    t.ok(statSync(out).size < 200_000, 'the model is small');
  });
}
