import t from 'tap';
import { CASES, faultOf } from '#scripts/evaluate/latency/cases';

for (const [name, story] of Object.entries(CASES)) {
  t.equal(faultOf(story, 11), undefined, `${story.slow ? 'finds' : 'is silent for'}: ${name}`);
}
