import t from 'tap';
import { addVendorLog } from '#agent/host/nvme-vendor';

const UNIT = 32 * 2 ** 20;
function drive(model, vendorId, stdout, refusedBefore = () => false) {
  const memory = {};
  const calls = [];
  const reading = {
    identity: { model, serial: 'S', firmware: 'F' },
    values: { host_written_bytes: 100 * UNIT },
    sources: {},
    details: {},
  };
  const run = async (_, args) => {
    calls.push(args);
    if (!stdout) throw new Error('timed out');
    return { exitCode: 0, stdout };
  };
  return { calls, read: () => addVendorLog(reading, memory, { path: 'x', vendorId, run, refusedBefore }) };
}

t.test('an Intel log is asked for at every 12th read and carried between', async (t) => {
  const page = Buffer.alloc(512);
  for (const [at, [id, raw]] of [
    [0xab, 3],
    [0xac, 0],
    [0xad, 0],
    [0xf4, 250],
    [0xf5, 100],
  ].entries()) {
    page[at * 12] = id;
    page[at * 12 + 5] = raw;
  }
  const { read, calls } = drive('INTEL SSDPE2KX040T8', 0x8086, page);
  for (let n = 0; n < 13; n++) t.has((await read()).values, { program_fails: 3, write_amplification: 2.5 });
  t.equal(calls.length, 2);
});

t.test('an OCP log counts only with its GUID', async (t) => {
  const page = Buffer.alloc(512);
  page.writeBigUInt64LE(BigInt(200 * UNIT));
  t.equal((await drive('Micron_7450_X', 0x1344, page).read()).values.nand_written_bytes, undefined);
  page.write('c5af1028eabff2a49c4f6f7cc914d5af', 496, 'hex');
  t.equal((await drive('Micron_7450_X', 0x1344, page).read()).values.nand_written_bytes, 200 * UNIT);
});

t.test('a timeout is remembered, also by the next run', async (t) => {
  const { details } = await drive('Micron_7450_X', 0x1344).read();
  const next = drive('Micron_7450_X', 0x1344, undefined, (key) => key === details.vendor_log_refused);
  t.equal((await next.read()).details.vendor_log_refused, 'S F');
  t.same(next.calls, []);
});
