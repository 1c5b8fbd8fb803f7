import fc from 'fast-check';
import t from 'tap';
import { formatDuration, parseDuration } from '#parsers/duration';

t.test('durations are read as seconds', async (t) => {
  t.strictSame(['200ms', '1.5s', '5m', '1h30m', '1w'].map(parseDuration), [0.2, 1.5, 300, 5400, 604800]);
  for (const text of ['', '5', 'm', '-1s', '1s1m', '5M']) t.equal(parseDuration(text), undefined, text);
});

t.test('a formatted duration reads back the same', async () => {
  const property = fc.property(fc.nat(), (ms) => parseDuration(formatDuration(ms / 1000)) === ms / 1000);
  fc.assert(property, { seed: 1 });
});
