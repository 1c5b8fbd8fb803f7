// Valid input for every parser, as Latin-1 text so that binary pages fit too.
import { readFileSync } from 'node:fs';
import { diskstatsRow, NO_COUNTS } from '#scripts/simulator/counters';
import { hardDisk, nvmeDrive, sasDisk, sataSsd } from '#scripts/simulator/drives';
import { nvmeIdentity, nvmeLogPage, nvmeSmartLog, nvmeVendorPages } from '#scripts/simulator/nvme-replies';
import { nvmeSelfTestPage } from '#scripts/simulator/self-tests';
import { smartctlDocument, smartctlScan } from '#scripts/simulator/smartctl-replies';

const selfTests = { log: [{ type: 'long', result: 'failed', hours: 9, lba: 4096 }] };
const drives = [sataSsd, hardDisk, sasDisk, nvmeDrive].map((build) =>
  build(build === nvmeDrive ? 'nvme0n1' : 'sda', { selfTests }),
);
const nvme = drives[3];
const row = (n) => diskstatsRow('sda', { ...NO_COUNTS, read: { requests: n, sectors: 8 * n, milliseconds: n } });
const json = (value) => JSON.stringify(value, null, 1);

const ATA = `smartctl 7.4 2023-08-01 r5530
Device Model: ACME S4
Serial Number: A1
User Capacity: 480,103,981,056 bytes [480 GB]
SATA Version is: SATA 3.2, 6.0 Gb/s (current: 3.0 Gb/s)
SMART overall-health self-assessment test result: PASSED
  5 Reallocated_Sector_Ct 0x0033 100 100 010 Pre-fail Always - 24
194 Temperature_Celsius -O---K 070 060 000 - 30 (Min/Max 20/40)
0x01  0x010  4  1234  ---  Power-on Hours
0x0001  2  3  Command failed due to ICRC error
SMART Self-test log structure revision number 1
# 1  Extended offline    Completed: read failure       90%      1200         4096
`;
const SCSI = `Vendor: ACME\nProduct: H8\nSerial number: B1\nSMART Health Status: OK
Current Drive Temperature: 30 C\nElements in grown defect list: 4\nread: 9 0 2 11 0 1500.250 3\n`;
const NVME = `Model Number: ACME N1\nSMART/Health Information (NVMe Log 0x02)\nCritical Warning: 0x00\nTemperature: 35 Celsius
Percentage Used: 3%\nData Units Written: 1,234 [631 MB]\nPower On Hours: 99\nTemperature Sensor 1: 40 Celsius\n`;
const messages = [
  'ata3.00: ATA-10: ACME S4, 1.0, max UDMA/133',
  'sd 2:0:0:0: [sdc] Attached SCSI disk',
  'ata3.00: exception Emask 0x10 SAct 0x0 SErr 0x400100 action 0x6 frozen',
  'blk_update_request: critical medium error, dev sdc, sector 4096 op 0x0:(READ)',
  'nvme nvme0: I/O 12 QID 3 timeout, aborting',
  'EXT4-fs error (device sdc1): ext4_find_entry:1455: inode #2: comm ls: reading directory lblock 0',
];
const prefixes = [
  '[  12.500000] ',
  'Mar  1 10:00:00 db-1 kernel: ',
  '2026-03-01T10:00:00+0100 db-1 kernel: ',
  '[Sun Mar  1 10:00:00 2026] ',
];
const vendorPages = ['SAMSUNG MZQL21T9HCJR-00A07', 'INTEL SSDPE2KX010T8'].flatMap((model) =>
  Object.values(nvmeVendorPages(nvmeDrive('nvme0n1', { model, values: { nand_written_bytes: 3e13 } }))),
);
const intelJson = {
  'Device stats': {
    program_fail_count: { normalized: 100, raw: 2 },
    erase_fail_count: { raw: 1 },
    wear_leveling: { normalized: 99, min: 1, max: 9, avg: 4 },
  },
};
const ocpJson = {
  'Physical media units written': { hi: 0, lo: 3e13 },
  'Log page GUID': '0xafd514c97c6f4f9ca4f2bfea2810afc5',
};

export const SAMPLES = {
  smartctl: [...drives.map((drive) => json(smartctlDocument(drive))), ATA, SCSI, NVME],
  nvme: [
    json(nvmeSmartLog(nvme)),
    json(nvmeIdentity(nvme)) + json(nvmeSmartLog(nvme)),
    json(intelJson),
    json(ocpJson),
    'critical_warning : 0\ntemperature : 95 F (308 K)\npower_on_hours : 1,234\n',
  ],
  pages: [nvmeLogPage(nvme), nvmeSelfTestPage(selfTests), ...vendorPages].map((page) => page.toString('latin1')),
  scan: [json(smartctlScan(drives, false)), '/dev/bus/0 -d megaraid,1 # a member\n'],
  history: [
    `MODEL sda ACME S4\n${[1, 2, 3, 4].map((n) => `TS ${1_780_000_000 + 15 * n}\n${row(1000 * n)}`).join('')}`,
    'date,serial_number,model,capacity_bytes,failure,smart_5_raw,smart_9_raw\n2026-03-01,A1,"ACME, H8",8001563222016,0,1,900\n2026-03-02,A1,"ACME, H8",8001563222016,0,9,924\n',
    [0, 300].map((after) => `${JSON.stringify(smartctlDocument(drives[0], 1_780_000_000 + after))}\n`).join(''),
    ...prefixes.map((prefix) => messages.map((message) => `${prefix}${message}\n`).join('')),
  ],
  kmsg: messages.map((message, index) => `3,${index},12500000,-;${message}`),
  diskstats: [row(5)],
  stat: ['cpu  100 10 50 800 20 5 5 10 40 4\n'],
  meminfo: ['MemTotal:  1000 kB\nMemAvailable:  750 kB\n'],
  netdev: ['  eth0: 123 1 0 0 0 0 0 0 77 1 0 0 0 0 0 0\n'],
  mountinfo: ['30 1 8:1 / /srv\\040a rw shared:1 - xfs /dev/sda1 rw\n'],
  duration: ['1h30m', '250ms'],
  config: [
    readFileSync(new URL('../../config/config.yaml', import.meta.url), 'utf8'),
    `label: {rack: &r r4, row: *r}\nweb:\n  listen_address: ":9633"\nsmartctl:\n  interval: 5m\n  device: ["/dev/bus/0;megaraid,1"]\n  device_exclude: sd[ab]
push: {url: "http://127.0.0.1:1/a", spool_limit: 64MiB}\ndaily: {schedule: "0 0 * * *"}
profiles:\n  - name: own\n    model: ^ACME\n    attributes:\n      241: {value: host_written_bytes, bytes: 32MiB}\n      9: ignore\n`,
  ],
};
