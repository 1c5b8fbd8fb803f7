import t from 'tap';
import { failuresOf, summary, tallyTap } from '#scripts/setup/tally';

const TAP = 'TAP version 14\n    ok 1 - inner\nok 1 - a\nnot ok 2 - b\n  diff: x\nok 3 - c # SKIP no data\n1..3\n';

t.test('top-level tests are counted, and only failures are shown', async (t) => {
  t.equal(summary(tallyTap(TAP, false)), '1 passed, 1 failed, 1 skipped');
  t.equal(failuresOf(TAP), 'not ok 2 - b\n  diff: x\n');
});

t.test('a file that crashes or tests nothing fails, and one that skips itself does not', async (t) => {
  t.equal(summary(tallyTap('ok 1 - a\n', false)), '1 passed, 1 failed');
  t.equal(summary(tallyTap('', true)), '0 passed, 1 failed');
  t.equal(summary(tallyTap('1..0 # SKIP no data\n', true)), '0 passed, 0 failed, 1 skipped');
});
