import t from 'tap';
import { compareAttributes, shareOf } from '#scripts/evaluate/attributes';
import { impossibleValues, packedCounts, surveyReports } from '#scripts/evaluate/reports';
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

t.test('a packed count is told from a large one', async (t) => {
  const of = (media, values) => packedCounts({ identity: { media }, values });
  t.same(of('hdd', { uncorrectable_errors: 983_042 }), ['uncorrectable_errors is 983042']);
  t.same(of('ssd', { reallocated_sectors: 4096 }), ['reallocated_sectors is 4096']);
  t.same(of('hdd', { reallocated_sectors: 4096, crc_errors: 3e6 }), []);
});

t.test('bytes written and wear meet their goals', needsData, async (t) => {
  const trusted = compareAttributes(dataPath()).filter((pair) => pair.trusted);
  const share = (measure, heldOut, verdict) =>
    shareOf(
      trusted.filter((pair) => pair.measure === measure && pair.heldOut === heldOut),
      verdict,
    );
  for (const heldOut of [true, false]) {
    const series = heldOut ? 'held out' : 'studied';
    t.ok(share('bytes written', heldOut, 'right') >= 0.9, `bytes written, ${series}: 90% right`);
    t.ok(share('bytes written', heldOut, 'wrong') <= 0.02, `bytes written, ${series}: at most 2% wrong`);
    t.ok(share('wear', heldOut, 'right') >= 0.9, `wear, ${series}: 90% right`);
  }
  t.ok(share('wear', false, 'wrong') <= 0.03, 'wear, studied: at most 3% wrong');
  const wrong = share('wear', true, 'wrong');
  t.ok(wrong <= 0.03, 'wear, held out: at most 3% wrong', { todo: 'not met, see docs/evaluation.md' });
  t.ok(wrong <= 0.053, 'wear, held out: until then, no more wrong than without the cross-checks');
});

t.test('every report gives a reading or a reason, and no wrong number', needsData, async (t) => {
  const { readings, unexplained, impossible, low, packed, amplifications, compressed } = surveyReports(dataPath());
  t.ok(readings > 2900);
  t.same([...unexplained, ...impossible, ...low, ...packed], []);
  t.ok(compressed > 0 && amplifications > readings / 4, 'and not by leaving every amplification out');
});
