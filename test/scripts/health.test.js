import { gzipSync } from 'node:zlib';
import t from 'tap';
import { replaySet } from '#scripts/evaluate/daily-replay';
import { scoreRule } from '#scripts/evaluate/health';

/** Reallocated sectors on each of ten days. The drives named F fail on the last. */
const DISKS = {
  F_EARLY: (day) => (day > 0 ? 40 : 0),
  F_LATE: (day) => (day > 7 ? 40 : 0),
  F_SILENT: () => 0,
  CLEAN: () => 0,
  FEW: (day) => day,
  HEAVY: () => 5000,
  GROWN: (day) => (day > 4 ? 40 : 0),
};

t.test('the scores of a small fleet are those of a count by hand', async (t) => {
  const rows = Array.from({ length: 10 }, (_, day) =>
    Object.entries(DISKS).map(([serial, sectors]) => {
      const failure = Number(day === 9 && serial.startsWith('F_'));
      return `2024-03-${10 + day},${serial},ST4000DM000,${failure},${sectors(day)}`;
    }),
  );
  const table = ['date,serial_number,model,failure,smart_5_raw', ...rows.flat()].join('\n');
  const stories = replaySet(t.testdir({ daily: { 'small.csv.gz': gzipSync(table) } }), 'small');

  t.strictSame(scoreRule(stories, 'warning'), {
    caught: [2, 3],
    caughtEarly: [1, 3],
    flagged: [2, 4],
    tickets: {
      ticketed: [2, 4],
      needless: 2,
      years: 40 / 365,
      rate: (36_500 * 2) / 40,
      laterRate: 36_500 / 36,
      followed: [2, 4],
    },
  });
  t.hasStrict(scoreRule(stories, 'backblaze'), { flagged: [3, 4], tickets: { followed: [2, 5] } });
  t.hasStrict(scoreRule(stories, 'watch'), { flagged: [3, 4], tickets: undefined });
  t.strictSame(scoreRule(stories, 'critical').caught, [0, 3]);
});
