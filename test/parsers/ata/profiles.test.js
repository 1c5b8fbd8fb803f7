import fc from 'fast-check';
import t from 'tap';
import { profileProblem } from '#parsers/ata/custom';
import { ataReading } from '#parsers/ata/reading';

const GIB = 2 ** 30;
/** Rows are `id: raw` or `id: [raw, normalized]`, without names. Each of `zeros` is there with a raw 0. */
function read(model, zeros, rows, options, rest) {
  const table = Object.entries({ ...Object.fromEntries(zeros.map((id) => [id, 0])), ...rows }).map(([id, row]) => {
    const [raw, value = 100] = [row].flat();
    return { id: Number(id), value, raw: { value: raw } };
  });
  return ataReading({ ata_smart_attributes: { table }, ...rest }, { model }, options);
}
const INTEL = [225, 226, 227, 228, 232];

t.test('a model never seen is known by its ids', async (t) => {
  for (const [zeros, rows, bytes, wear] of [
    [INTEL, { 233: [0, 93], 241: 3200 }, 100 * GIB, 7],
    [[179, 181, 182, 183, 187, 190, 195, 235], { 177: [50, 96], 241: 2 ** 21 }, GIB, 4],
    [[171, 172, 173, 206], { 202: [9, 91], 246: 2 ** 22 }, 2 * GIB, 9],
    [[160, 161, 164, 165, 166, 167], { 169: 80, 241: 64 }, 2 * GIB, 20],
    [[170, 173, 192, 218], { 231: 88, 241: 5 }, 5 * GIB, 12],
    [[165, 166, 168, 173, 174, 232, 234], { 230: 0x03100b200b20, 241: 7 }, 7 * GIB, 11],
    [[171, 172, 174, 177, 181, 182, 233, 234], { 231: [0, 70], 241: 9 }, 9 * GIB, 30],
  ]) {
    t.has(read('ACME', zeros, rows).values, { host_written_bytes: bytes, wear_used_percent: wear });
  }
  t.equal(read('ACME', [], { 241: 5 }).values.host_written_bytes, undefined, 'an unknown unit is left out');
});

t.test('firmware quirks raise no symptom', async (t) => {
  const mx500 = read('CT500MX500SSD1', [], { 197: 1, 247: 100, 248: 150 });
  t.strictSame([mx500.identity.vendor, mx500.values], ['Crucial', { write_amplification: 2.5 }]);
  t.equal(read('Samsung SSD 870', [177], { 183: 4 }).values.link_downshifts, undefined);
  t.strictSame(read('INTEL SSDSC2CW120A3', [], { 9: 895_000, 187: 9e6 }).values, {});
  const seagate = { 1: 192564600, 7: 66939600, 188: 4295032833, 189: 3, 195: 9e7, 240: 2 ** 40, 241: 4e9 };
  t.strictSame(read('ST8000NM0055', [], seagate).values, { command_timeouts: 1 });
});

t.test('a user profile beats the built-in one and the statistics', async (t) => {
  const profile = {
    name: 'ours',
    model: '^acme',
    attributes: { 199: 'ignore', 241: { value: 'host_written_bytes', bytes: '1GiB' } },
  };
  const pages = [
    { number: 1, table: [{ offset: 24, value: 2 ** 21 * 101 }] },
    { number: 6, table: [{ offset: 24, value: 3 }] },
  ];
  const options = { profiles: [profile], rawAttributes: true };
  const { values, sources, details } = read('ACME', [], { 99: 6, 199: 3, 241: 100 }, options, {
    ata_device_statistics: { pages },
  });
  t.strictSame(values, { host_written_bytes: 100 * GIB });
  t.equal(sources.host_written_bytes, 'attribute 241, 1 GiB a count, profile ours');
  t.strictSame(details.attributes, [{ id: 99, name: 'Unknown_Attribute', raw: 6, normalized: 100 }]);
  t.match(profileProblem({ ...profile, model: '(' }), /no regular expression/);
  t.match(profileProblem({ ...profile, attributes: { 241: { value: 'host_read_bytes' } } }), /needs a unit/);
});

t.test('a symptom keeps its source whatever the raw values are', async () => {
  const raw = fc.oneof(fc.constantFrom(0, 65536, 2 ** 32 - 1), fc.maxSafeNat());
  const sourceOf = (a, b) => read('ACME', [], { 5: a, 196: b }).sources.reallocated_sectors ?? 'attribute 5';
  fc.assert(
    fc.property(raw, raw, (a, b) => sourceOf(a, b) === 'attribute 5'),
    { seed: 1 },
  );
});
