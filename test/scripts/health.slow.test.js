import t from 'tap';
import { measureHealth } from '#scripts/evaluate/health';
import { dataPath, needsData } from '../support/data.js';

t.setTimeout(600_000);

const share = ([count, of]) => count / of;

for (const [set, failed, mostFlagged] of [
  ['backblaze-hdd', 351, 0.007],
  ['alibaba-ssd', 385, 0.01],
]) {
  t.test(`the rules meet their floors on the last day of ${set}`, { ...needsData, timeout: 600_000 }, async (t) => {
    const { warning, watch, backblaze } = measureHealth(dataPath(), set, 0);
    t.equal(warning.caught[1], failed, 'every failed drive is counted');
    t.ok(share(warning.caught) >= 0.52, 'warning catches 52%', warning);
    t.ok(share(warning.flagged) <= mostFlagged, 'warning flags few others', warning);
    t.ok(watch.caught[0] >= backblaze.caught[0], "watch catches as many as Backblaze's rule", { watch, backblaze });
  });
}
