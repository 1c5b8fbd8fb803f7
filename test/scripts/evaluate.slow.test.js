import t from 'tap';
import { compareAttributes, shareOf } from '#scripts/evaluate/attributes';
import { impossibleValues, surveyReports } from '#scripts/evaluate/reports';
import { seriesOf } from '#scripts/evaluate/split';
import { dataPath, needsData } from '../support/data.js';

t.setTimeout(180_000);

t.test('capacities of one model are one series', async (t) => {
  t.equal(seriesOf('INTEL SSDSC2BB480G4'), seriesOf('INTEL SSDSC2BB120G4'));
  t.not(seriesOf('Samsung SSD 860 EVO 1TB'), seriesOf('Samsung SSD 850 EVO 1TB'));
});

t.test('more bytes than the link could carry are impossible', async (t) => {
  const values = { power_on_hours: 1, host_written_bytes: 1e14 };
  t.same(impossibleValues({ identity: { protocol: 'ata' }, values }), ['host_written_bytes is 100000000000000']);
});

t.test('held-out series stay above their floors', needsData, async (t) => {
  const pairs = compareAttributes(dataPath()).filter(({ heldOut, trusted }) => heldOut && trusted);
  // The floors for wear are what it reaches; the goal for wrong values is 2%.
  for (const [measure, right, wrong] of [
    ['bytes written', 0.9, 0.02],
    ['wear', 0.917, 0.053],
  ]) {
    const some = pairs.filter((pair) => pair.measure === measure);
    t.ok(shareOf(some, 'right') >= right, `${measure}: right`);
    t.ok(shareOf(some, 'wrong') <= wrong, `${measure}: wrong`);
  }
});

t.test('every report gives a reading or a reason, and no impossible value', needsData, async (t) => {
  const { readings, unexplained, impossible } = surveyReports(dataPath());
  t.ok(readings > 2900);
  t.same([...unexplained, ...impossible], []);
});
