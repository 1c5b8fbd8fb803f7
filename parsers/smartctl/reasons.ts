import { isNestedTooDeep, MOST_LEVELS } from '../json.js';
import type { Identity } from '../schema/reading.js';
import type { SmartctlDocument } from './document.js';

interface Refusal {
  state: 'unreadable' | 'unsupported';
  reason: string;
  cause?: 'host';
  denied?: 'device' | 'ata';
}

/** Why a document holds no health data, and the way out. `unsupported` means that asking again will not help. */
export function whyNoReading(document: SmartctlDocument, identity: Identity, ending?: string): Refusal {
  const { exit_status: status = 0, messages = [], argv = [] } = document.smartctl ?? {};
  const device = oneLine(document.device?.name ?? 'DEVICE');
  const errors = messages.filter(({ severity }) => severity !== 'information' && severity !== 'warning');
  const said = oneLine(errors.map((message) => message.string ?? '').join(' ')).replace(/\.$/, '');

  const controller = NO_PERMISSION.test(said) && controllerAdvice([...argv, said].join(' '));
  if (controller) return { ...unreadable(`${said}. ${controller}`), ...hostFault(said) };
  const [, state, advice] = KNOWN_MESSAGES.find(([pattern]) => pattern.test(said)) ?? [];
  if (state) return { ...unreadable(`${said}. ${advice}`), ...hostFault(said), state };
  const askedAsScsi = argv.some((word) => /^(-d|--device=)?scsi$/.test(word));
  if (isHiddenSata(document, identity) && !askedAsScsi) return { ...unreadable(NO_RAW_IO, true), denied: 'ata' };
  if (isHiddenSata(document, identity) || (identity.protocol === 'scsi' && identity.vendor === 'ATA')) {
    return unsupported(`This SATA drive was asked as a SCSI one. Set smartctl.device to "${device};sat".`);
  }
  if (identity.protocol === 'scsi' && isVolume(identity)) {
    return unsupported(`This is a RAID volume or a virtual disk, which has no SMART of its own. ${NAME_MEMBERS}`);
  }
  // A drive that gives no name has not answered, whatever smartctl concludes about its abilities.
  const answered = identity.model !== undefined && !(status & OPEN_FAILED);
  if (answered && document.smart_support?.available === false) return unsupported(NO_SMART);
  const turnOn = `Turn it on with "smartctl --smart=on ${device}".`;
  if (answered && document.smart_support?.enabled === false) return unsupported(`SMART is disabled. ${turnOn}`);
  if (said) return unreadable(`${said}. ${LOOK_CLOSER}`, blamesHost(said));
  if (status & BAD_COMMAND_LINE)
    return unreadable('smartctl refused its command line. Check the path and the type.', true);
  if (argv.length > 0 && !argv.some((word) => ASKS_FOR_HEALTH.test(word)) && status === 0) {
    return unreadable(`smartctl was not asked for health data. Run "smartctl --json -x ${device}".`);
  }
  // The agent's own run asked for health data, so the drive or smartctl gave up.
  const last = oneLine(ending ?? '');
  if (ending)
    return {
      ...unreadable(`smartctl gave no health data. It ended with "${last}". ${LOOK_CLOSER}`),
      ...hostFault(last),
    };
  // Text shows neither the command line nor the exit status.
  if (document.smartctl?.messages && document.smartctl.exit_status === undefined && argv.length === 0) {
    return unreadable(`This output holds no health data. Run "smartctl -x ${device}" and keep all that it prints.`);
  }
  if (!answered) return unreadable(`The drive did not answer (smartctl exit status ${status}). ${LOOK_CLOSER}`);
  if (identity.protocol === 'scsi' && document.smart_status?.passed) return unsupported(NO_SMART);
  // Before 7.3, smartctl shows disabled SMART only by leaving everything out and exiting with 0.
  if (identity.protocol === 'ata' && status === 0 && !document.smart_support) {
    return unsupported(`The drive gave no SMART data, so SMART is probably disabled. ${turnOn}`);
  }
  return unreadable(`The drive gave its name but no health data (smartctl exit status ${status}). ${LOOK_CLOSER}`);
}

/** A SATA drive that took no ATA command. smartctl then sees a SCSI device, says nothing of it, and exits with 0. */
export function isHiddenSata({ smartctl, from_text, smart_status }: SmartctlDocument, identity: Identity): boolean {
  if (from_text?.hidden_sata !== undefined) return from_text.hidden_sata;
  const askedName = smartctl?.argv?.some((word) => /^(-[a-zA-Z]*[axi][a-zA-Z]*|--(all|xall|info))$/.test(word));
  const silent = smartctl?.exit_status === 0 && !smartctl.messages?.length && !smart_status;
  return identity.protocol === 'scsi' && identity.model === undefined && silent && askedName === true;
}

/** A SAS drive that was told to stop: it is not ready, but still gives its name and size, as a dead one rarely does. */
export function isStopped(document: SmartctlDocument, identity: Identity): boolean {
  const { protocol, vendor, model, media, capacity_bytes: capacity } = identity;
  if (protocol !== 'scsi' || !model || !capacity || vendor === 'ATA' || isVolume(identity)) return false;
  if (document.from_text) return document.from_text.not_ready === true;
  // The JSON alone does not say why smartctl gave up.
  const { exit_status: status, messages = [] } = document.smartctl ?? {};
  return media === 'hdd' && status === OPEN_FAILED && messages.length === 0 && !document.smart_support;
}

/** Whether the name is that of a RAID volume or a virtual disk. */
export function isVolume({ vendor, model }: Identity): boolean {
  return VOLUME.test(`${vendor} ${model}`);
}

/** Whether smartctl refused the disk for being on a Smart Array, as 7.0 to 7.2 do even in HBA mode. */
export function wantsCcissType({ smartctl }: SmartctlDocument): boolean {
  return smartctl?.messages?.some(({ string }) => string?.includes("requires option '-d cciss")) ?? false;
}

/** Why a run's output holds no document. */
export function whyNoJson(stdout: string): Refusal {
  if (stdout.trim() === '') return unreadable('smartctl printed nothing. Run it by hand to see why.');
  if (isNestedTooDeep(stdout))
    return unreadable(`smartctl's JSON is nested deeper than ${MOST_LEVELS} levels. Run it by hand to see why.`);
  if (/\{\s*"json_format_version"/.test(stdout))
    return unreadable("smartctl's JSON is cut short or damaged. Run it again.");
  const refused = /=> ((?:UNRECOGNIZED OPTION|INVALID ARGUMENT).*)/.exec(stdout)?.[1];
  const advice = 'Check the type, or update smartmontools.';
  if (refused) return unreadable(`smartctl refused its command line: ${oneLine(refused)}. ${advice}`, true);
  const start = oneLine(stdout).slice(0, 100);
  const problem = 'smartctl printed no text report and no JSON, which needs smartmontools 7.0 or later';
  return unreadable(`${problem}. It began: ${start}`, blamesHost(start));
}

/** Whether what smartctl or the system printed shows a fault of this host, which says nothing about the drive. */
export function blamesHost(printed: string): boolean {
  return NO_PERMISSION.test(printed) || /invalid argument|unknown device type/i.test(printed);
}

/** The same as fields of an outcome. */
export function hostFault(printed: string): Pick<Refusal, 'cause' | 'denied'> {
  if (NO_PERMISSION.test(printed)) return { cause: 'host', denied: 'device' };
  return blamesHost(printed) ? { cause: 'host' } : {};
}

/** What to do when a RAID controller's node is denied. */
function controllerAdvice(command: string): string | undefined {
  const [, type] = /\b(cciss|areca|sssraid|megaraid|aacraid|3ware)(?:,\d|_disk)/.exec(command) ?? [];
  if (!type) return undefined;
  if (/cciss|areca|sssraid/.test(type)) {
    return `Run as root, or copy ${type}.conf from /usr/share/drivewatch/raid (tarball: /usr/local/share) to /etc/systemd/system/drivewatch-probe.service.d/, then: systemctl daemon-reload; systemctl restart drivewatch`;
  }
  if (type === 'megaraid' && !command.includes('/dev/bus/'))
    return `Name it by its SCSI host, such as ${MEGARAID_MEMBER}.`;
  return 'Run as root. If the driver was loaded after the service started: systemctl restart drivewatch';
}

const BAD_COMMAND_LINE = 1;
const OPEN_FAILED = 2;

const MEGARAID_MEMBER = '"/dev/bus/0;megaraid,0"';
const NAME_MEMBERS = `Name any drives behind it in smartctl.device, such as ${MEGARAID_MEMBER} (bus/0 is SCSI host 0) or "/dev/sda;cciss,0" (the service needs the drop-in cciss.conf).`;
const NO_RAW_IO =
  'This SATA drive took no ATA command, most likely for want of the permission CAP_SYS_RAWIO. Run as root, install the service, or give the container that capability.';
const NO_SMART = `This device has no SMART data. If it is a RAID volume: ${NAME_MEMBERS}`;
const LOOK_CLOSER = 'Check the connection and the kernel log, and run "smartctl -x" on the drive.';
const GIVE_TYPE = 'give its type in smartctl.device, such as "/dev/sdb;sat".';
const NO_PERMISSION = /permission denied|operation not permitted|Error=5\b/i;
const VOLUME = /raid|logical.?volume|virtual|\bPERC\b|\bMR\d{4}|\bLUN\b|iscsi|qemu|vmware|vbox|PersistentDisk|LIO-ORG/i;
const ASKS_FOR_HEALTH = /^(-[a-zA-Z]*[axAH][a-zA-Z]*|--(all|xall|health|attributes))$/;

/** What smartctl says, and the way out. The first that fits counts. */
const KNOWN_MESSAGES: [RegExp, Refusal['state'], advice: string][] = [
  [
    NO_PERMISSION,
    'unreadable',
    'Run as root, or install the service, whose probe has CAP_SYS_RAWIO and CAP_SYS_ADMIN.',
  ],
  [/unknown USB bridge|unsupported USB bridge/i, 'unsupported', `If there is a SATA drive behind it, ${GIVE_TYPE}`],
  [/-d (megaraid|cciss|aacraid|3ware|areca)/, 'unsupported', NAME_MEMBERS],
  [
    /unable to detect device type|please specify device type/i,
    'unsupported',
    `Check the path; if it is a physical drive, ${GIVE_TYPE}`,
  ],
  [/INVALID ARGUMENT|Unknown device type/, 'unreadable', 'Check the type in smartctl.device, or update smartmontools.'],
  [/does not support SMART/i, 'unsupported', 'Only its latency can be watched.'],
  [/no such (device|file)/i, 'unreadable', 'Check the path and that the drive is plugged in.'],
];

function unreadable(reason: string, byHost = false): Refusal {
  return { state: 'unreadable', reason, ...(byHost && { cause: 'host' }) };
}

function unsupported(reason: string): Refusal {
  return { state: 'unsupported', reason };
}

function oneLine(text: string): string {
  return text
    .slice(0, 300)
    .replace(/[\p{Cc}\s]+/gu, ' ')
    .trim();
}
