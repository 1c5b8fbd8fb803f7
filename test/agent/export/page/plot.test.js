import fc from 'fast-check';
import t from 'tap';
import { html } from '#agent/export/page/html';
import { plot } from '#agent/export/page/plot';

const drawn = (values, more = {}) =>
  String(
    plot({
      title: 'T',
      lines: [{ label: 'a', points: values.map((y, x) => [x, y]) }],
      xText: String,
      yText: String,
      ...more,
    }),
  );
const all = (text, pattern) => [...text.matchAll(pattern)].map((match) => match[1]);
const paths = (text) => all(text, /class="line" d="([^"]*)"/g);
const ticks = (text) => all(text, /dy="4"[^>]*>([^<]*)/g);

t.test('values are text, and only markup from the template is kept', async (t) => {
  t.equal(String(html`<p>${['<', html`<br>`, 0, false, null, undefined]}</p>`), '<p>&#60;<br>0</p>');
  t.equal(String(html`${'a\u202eb\x1b\n'}`), 'a?b?\n');
  const holds = (text) => {
    const escaped = String(html`${text}`);
    return !/[<>"']/.test(escaped) && escaped.replace(/&#(\d+);/g, (_, code) => String.fromCharCode(code)) === text;
  };
  fc.assert(fc.property(fc.string(), holds), { seed: 1 });
});

t.test('a gap breaks the line, and a point between gaps is a dot', async (t) => {
  const text = drawn([0, 1, null, 2, null, 2, 1, null, null, null, null]);
  t.same(paths(text), ['M0 100L10 50', 'M50 0L60 50']);
  t.same(all(text, /<circle cx="([^"]*)/g), ['30%', '60%']);
  t.match(text, '<title>2\na: unknown</title>');
  t.match(drawn([null, Number.NaN]), 'No data');
});

t.test('the axis has round ticks and includes zero', async (t) => {
  t.same(ticks(drawn([340, 348])), ['0', '200', '400']);
  t.same(ticks(drawn([0, 1], { whole: true })), ['0', '1']);
  t.same(ticks(drawn([0.00029])), ['0', '0.0001', '0.0002', '0.0003']);
  t.same(ticks(drawn([-5, 30])), ['-20', '0', '20', '40']);
  t.same(ticks(drawn([120], { yReach: 100 })), ['0', '50', '100', '150']);
});

t.test('any values are drawn inside the plot', async (t) => {
  const value = fc.option(fc.tuple(fc.integer(), fc.integer({ min: -9, max: 9 })).map(([a, b]) => a * 10 ** b));
  const holds = (values) => {
    const text = drawn(values);
    const places = [...paths(text).flatMap((path) => path.match(/-?[\d.]+/g)), ...all(text, / c[xy]="([^%]*)/g)];
    return !/NaN|Infinity/.test(text) && places.every((place) => place >= 0 && place <= 100);
  };
  t.doesNotThrow(() => fc.assert(fc.property(fc.array(value), holds), { seed: 1, numRuns: 500 }));
});

t.test('a band replaces the shade, in steps, on an axis that need not start at zero', async (t) => {
  const points = [
    [0, 100],
    [10, 90],
    [40, 90],
  ];
  const band = [
    [0, 100, 100],
    [10, 70, 100],
    [40, 70, 100],
  ];
  const text = drawn([], { lines: [{ label: 'a', steps: true, points, band }], yBase: 100, xTicks: true });
  t.same(ticks(text), ['70', '80', '90', '100']);
  t.same(all(text, /dy="18"[^>]*>([^<]*)/g), ['0', '10', '20', '30', '40']);
  t.same(all(text, /class="shade" \w+="([^"]*)"/g), [
    '0,0 25,0 25,0 100,0 100,0 100,0 100,100 100,100 100,100 25,100 25,0 0,0',
  ]);
});
