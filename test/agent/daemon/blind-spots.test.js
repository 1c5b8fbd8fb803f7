import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import t from 'tap';
import { findBlindSpots } from '#agent/daemon/blind-spots/find';
import { kernelLogSpot } from '#agent/daemon/blind-spots/host';
import { discover, scannedTarget } from '#agent/host/discovery/discover';
import { defaultSettings } from '#config/settings/settings';
import { readSmartctl } from '#parsers/smartctl/outcome';

const failure = (string) =>
  readSmartctl(
    JSON.stringify({
      json_format_version: [1, 0],
      smartctl: { exit_status: 2, messages: [{ string, severity: 'error' }] },
    }),
  );
const DENIED = failure('Smartctl open device: /dev/sda failed: Permission denied');
const READ = { state: 'readable', reading: { identity: { protocol: 'ata' } } };
const NO_SMART = { state: 'unsupported', reason: 'none' };
const NO_ATA = { state: 'unreadable', reason: 'silent', cause: 'host', denied: 'ata' };
const PROBE = { outage() {} };

/** Each disk is on a SCSI host of its own, numbered from 4. `members` are `PATH;TYPE`. */
function spots(t, disks, { members = [], memberOutcome = READ, settings: given, tools, ...sources } = {}) {
  const root = t.testdir({ diskstats: '8 0 sda 0 0 0 0 0 0 0 0 0 0 0', block: {}, class: { scsi_host: {} } });
  const put = (path, text) => {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, text);
  };
  for (const [index, { driver = 'ahci', channel = 0, vendor = 'ACME', model = 'D1' }] of disks.entries()) {
    const [number, name] = [index + 4, `sd${'abcdefgh'[index]}`];
    const host = join(root, `devices/host${number}`);
    const device = join(host, `target${number}:${channel}:0/${number}:${channel}:0:0`);
    put(`${host}/scsi_host/host${number}/proc_name`, driver);
    put(`${device}/vendor`, vendor);
    put(`${device}/model`, model);
    put(`${device}/block/${name}/size`, '8');
    symlinkSync(device, `${device}/block/${name}/device`);
    symlinkSync(`${device}/block/${name}`, `${root}/block/${name}`);
    symlinkSync(`${host}/scsi_host/host${number}`, `${root}/class/scsi_host/host${number}`);
  }
  const settings = { ...defaultSettings(), 'path.sysfs': root, 'path.procfs': root, ...given };
  const places = [
    ...discover(settings).map((target, index) => ({ target, outcome: disks[index].outcome ?? NO_SMART })),
    ...members.map((entry) => {
      const [path, type] = entry.split(';');
      return { target: scannedTarget(settings, { path, type }), outcome: memberOutcome };
    }),
  ];
  const state = { places: new Map(places.map((place) => [place.target.key, place])) };
  const reader = { tools: () => ({ missing: {}, ...tools }) };
  return findBlindSpots(settings, { state, reader, storage: [], searched: true, ...sources });
}

const MEGARAID = { driver: 'megaraid_sas', channel: 2 };
const SMART_ARRAY = { driver: 'hpsa', model: 'LOGICAL VOLUME' };
const ADAPTEC = { driver: 'aacraid' };
const VMWARE = { driver: 'mptsas', vendor: 'VMware', model: 'Virtual disk' };

const SEEN = {
  'an HBA in IT mode': [[{ driver: 'mpt3sas', outcome: READ }, { driver: 'mpt3sas' }]],
  'a plain drive on MegaRAID': [[{ driver: 'megaraid_sas' }]],
  'MegaRAID with its members': [[MEGARAID], { members: ['/dev/bus/4;megaraid,0'] }],
  'Smart Array with its members': [[SMART_ARRAY], { members: ['/dev/sda;cciss,0'] }],
  'Adaptec with named members': [[ADAPTEC], { members: ['/dev/null;aacraid,0,0,1'] }],
  'members that are left out': [[MEGARAID], { settings: { 'smartctl.device-exclude': 'megaraid' } }],
  'a fixed list of drives': [[MEGARAID], { settings: { 'smartctl.device': ['/dev/sda'] } }],
  'a search that still runs': [[MEGARAID], { searched: false }],
  'a virtual disk with an old smartctl': [[VMWARE], { tools: { oldVersion: 606 } }],
  'no nvme-cli and no NVMe drive': [[{ outcome: READ }], { tools: { missing: { nvme: 'gone' } } }],
  'a drive that fails': [[{ outcome: failure('Read Device Identity failed: Input/output error') }]],
  'a silent SATA drive beside one that answers': [[{ outcome: NO_ATA }, { outcome: READ }]],
};
for (const [name, given] of Object.entries(SEEN))
  t.test(`no line for ${name}`, async (t) => t.strictSame(spots(t, ...given), []));

const UNSEEN = [
  ['drives_denied', /of sda, sdb, sdc and 5 more: permission denied/, Array(8).fill({ outcome: DENIED })],
  ['drives_denied', /systemctl cat drivewatch-probe/, [{ ...MEGARAID, outcome: DENIED }], { probe: PROBE }],
  ['ata_denied', /or the drive is dead/, [{ outcome: NO_ATA }]],
  ['smartctl_old', /version 5\.42/, [{ outcome: READ }], { tools: { oldVersion: 542 } }],
  [
    'raid_not_found',
    /behind sdb .*"\/dev\/bus\/5;megaraid,0"/,
    [MEGARAID, MEGARAID],
    { members: ['/dev/bus/4;megaraid,0'] },
  ],
  ['raid_not_found', /behind sda /, [MEGARAID], { settings: { 'smartctl.device-exclude': 'sdz' } }],
  ['raid_not_found', /raid\/cciss\.conf && systemctl daemon-reload/, [SMART_ARRAY], { probe: PROBE }],
  ['raid_not_found', /"\/dev\/sda;cciss,0"$/, [SMART_ARRAY]],
  ['raid_not_named', /behind sda, sdb .*"\/dev\/sda;aacraid,0,0,0"/, [ADAPTEC, ADAPTEC]],
  ['raid_not_named', /areca,1".*areca\.conf/, [{ driver: 'arcmsr' }], { probe: PROBE }],
  ['raid_needs_sg', /modprobe sg/, [{ driver: 'mpt3sas', channel: 1, model: 'Logical Volume' }]],
  ['raid_unsupported', /own tool/, [{ driver: 'other', model: 'Logical Volume' }]],
  [
    'raid_denied',
    /sda cciss,0: .*cciss\.conf/,
    [SMART_ARRAY],
    { members: ['/dev/sda;cciss,0'], memberOutcome: DENIED, probe: PROBE },
  ],
  ['zpool_missing', /Install zfsutils-linux/, [], { storage: [{ cause: 'zpool_missing', detail: 'gone' }] }],
  ['kernel_log_denied', /sudo/, [], { kernelLog: kernelLogSpot('/dev/kmsg', { code: 'EPERM' }, 'user') }],
  ['probe_down', /systemctl status/, [{ outcome: DENIED }], { probe: { outage: () => 'away' } }],
  ['sysfs_unreadable', /path\.sysfs/, [], { settings: { 'path.sysfs': '/nonexistent' } }],
  ['diskstats_unreadable', /path\.procfs/, [{ outcome: READ }], { settings: { 'path.procfs': '/nonexistent' } }],
];
for (const [cause, message, ...given] of UNSEEN)
  t.test(`one line for ${cause}`, async (t) => {
    const found = spots(t, ...given);
    t.match(found, [{ cause, message }]);
    t.equal(found.length, 1);
  });
