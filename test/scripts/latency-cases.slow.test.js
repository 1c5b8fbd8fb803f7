import t from 'tap';
import { CASES, faultOf } from '#scripts/evaluate/latency/cases';
import { simulate } from '#scripts/evaluate/latency/simulate';

t.setTimeout(1_800_000);

/** Others than those of `npm run evaluate`. */
const SEEDS = [11, 12, 13];
const NOT_MET = [
  // Diskstats show the same for these as for a slow drive.
  'sequential to random without merges on one drive',
  'throttled, and sequential to random without merges on another drive',
  // On some seeds the ticket takes up to 20 minutes.
  'throttled, and bursts with coarse busy time on another drive',
];

t.test('the simulated cases, on further seeds', { timeout: 1_800_000 }, async (t) => {
  for (const [name, story] of Object.entries(CASES)) {
    t.same(
      SEEDS.flatMap((seed) => faultOf(story, simulate(story, seed)) ?? []),
      [],
      `${story.slow ? 'finds' : story.byTickets ? 'opens no ticket for' : 'is silent for'}: ${name}`,
      { todo: NOT_MET.includes(name) && 'not met, see docs/evaluation.md' },
    );
  }
});
