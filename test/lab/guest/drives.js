// Emulated drives: {type: 'nvme' | 'sata', serial, model?, bytes?, latencyMs?, badSector?}. The serial also names it in QMP.
const PCIE_PORTS = 8;

/** QEMU's arguments. NVMe drive N sits in port N, and the remaining ports are free for hot-plug. */
export function driveArguments(drives) {
  const ports = Array.from(
    { length: PCIE_PORTS },
    (_, n) => `pcie-root-port,id=port${n},chassis=${n + 1},slot=${n + 1}`,
  );
  const placed = ['nvme', 'sata'].flatMap((type) =>
    drives.filter((drive) => drive.type === type).map((drive, port) => [backend(drive), device(drive, port)]),
  );
  return [
    ...ports.flatMap((port) => ['-device', port]),
    ...placed.flatMap(([node, front]) => ['-blockdev', JSON.stringify(node), '-device', JSON.stringify(front)]),
  ];
}

/** What can be done to the drives of a running guest. */
export function driveFaults({ qmp, run, until }) {
  const nvmeCount = (serial) => `grep -lsw ${serial} /sys/class/nvme/*/serial | wc -l`;
  const untilPresent = (serial, count) =>
    until(`${count} of ${serial}`, async () => Number((await run(nvmeCount(serial))).stdout) === count);
  return {
    /** Limits a drive to so many requests a second; 0 lifts the limit. */
    throttle: (serial, iops) =>
      qmp('block_set_io_throttle', { id: serial, iops, iops_rd: 0, iops_wr: 0, bps: 0, bps_rd: 0, bps_wr: 0 }),
    setCriticalWarning: (serial, value) =>
      qmp('qom-set', { path: `/machine/peripheral/${serial}`, property: 'smart_critical_warning', value }),
    /** NVMe only, as is plug(): QEMU's SATA ports have no hot-plug. */
    async pull(serial) {
      await qmp('device_del', { id: serial });
      await untilPresent(serial, 0);
    },
    async plug(drive, port) {
      await qmp('blockdev-add', backend(drive));
      await qmp('device_add', device(drive, port));
      await untilPresent(drive.serial, 1);
    },
  };
}

// The fixed latency drowns the emulator's own noise.
function backend({ serial, bytes = 2 ** 30, latencyMs = 4, badSector }) {
  const zeroes = { driver: 'null-co', size: bytes, 'latency-ns': latencyMs * 1e6, 'read-zeroes': true };
  const name = { 'node-name': `disk-${serial}` };
  if (badSector === undefined) return { ...name, ...zeroes };
  const rule = { event: 'read_aio', errno: 5, sector: badSector };
  return { ...name, driver: 'raw', file: { driver: 'blkdebug', image: zeroes, 'inject-error': [rule] } };
}

function device({ type, serial, model = 'QEMU SSD' }, port) {
  const common = { id: serial, serial, drive: `disk-${serial}` };
  if (type === 'nvme') return { ...common, driver: 'nvme', bus: `port${port}` };
  return { ...common, driver: 'ide-hd', bus: `ide.${port}`, model, rotation_rate: 1, rerror: 'report' };
}
