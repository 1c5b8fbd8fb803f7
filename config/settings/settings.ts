import { homedir, hostname, tmpdir } from 'node:os';
import { join } from 'node:path';
import { CUSTOM_PROFILE_SCHEMA, type CustomProfile } from '../../parsers/ata/custom.js';
import type { Environment, Kind, Row } from './kinds.js';
import * as kinds from './kinds.js';
import { FIRMWARE_ROWS } from './rows/firmware.js';
import { HEALTH_ROWS } from './rows/health.js';
import { fileRow, PUSH_ACCESS_ROWS } from './rows/push-access.js';

export { SettingsError } from './error.js';
export { parseListenAddress } from './kinds.js';

export type { Environment, Row };

const { path } = kinds;
const duration = kinds.duration();
const program = (name: string, file: string) => ({
  kind: path,
  help: `The ${name} program`,
  defaultHelp: 'found on PATH or in /usr/sbin',
  example: `/usr/sbin/${file}`,
});
const alsoAsked = (log: string, example: string) => ({
  kind: kinds.modelPatterns,
  help: `Further models to ask for ${log}, as regular expressions in any case`,
  example: [example],
});
const testPeriod = (type: string, example: string) => ({
  kind: kinds.duration('0s', '366d'),
  help: `Time between ${type} self-tests of a drive; 0 is never`,
  defaultHelp: 'never',
  example,
});

/** Every setting. A row gives its flag, variable, YAML key, schema, type and docs; then run `npm run generate`. */
export const SETTINGS = {
  'config.file': { kind: path, help: 'YAML file of settings', defaultHelp: '/etc/drivewatch/config.yaml if there' },
  'web.listen-address': {
    kind: kinds.addresses,
    default: '127.0.0.1:9633',
    help: 'Where to serve metrics, the API and the status page',
  },
  'smartctl.path': program('smartctl', 'smartctl'),
  'smartctl.device': {
    kind: kinds.devices,
    help: 'Read exactly these drives',
    defaultHelp: 'discover',
    example: ['/dev/sda', '/dev/bus/0;megaraid,1'],
  },
  'smartctl.device-include': {
    kind: kinds.regex,
    help: 'Watch only the discovered devices that match',
    example: 'nvme',
  },
  'smartctl.device-exclude': {
    kind: kinds.regex,
    help: 'Leave out the discovered devices that match',
    example: 'sd[ab]$',
  },
  'smartctl.interval': { kind: duration, default: '5m', help: 'Time between reads of a drive, with either tool' },
  'smartctl.timeout': { kind: duration, default: '60s', help: 'Time after which a read is given up' },
  'smartctl.concurrency': { kind: kinds.integer(1, 256), default: '4', help: 'How many drives are read at once' },
  'smartctl.powermode-check': {
    kind: kinds.oneOf('never', 'sleep', 'standby', 'idle'),
    default: 'standby',
    help: 'Leave a disk alone in this power mode or a deeper one',
  },
  'smartctl.idle-every': {
    kind: kinds.integer(1, 1000),
    default: '12',
    help: 'Read a hard disk with no I/O only once in so many intervals, so that it can spin down',
  },
  'smartctl.raw-attributes': {
    kind: kinds.toggle,
    default: 'false',
    help: 'Also report the raw ATA attributes that no profile maps',
  },
  profiles: {
    kind: kinds.structured<CustomProfile[]>({ type: 'array', items: CUSTOM_PROFILE_SCHEMA }),
    help: 'What the ATA attributes of a model mean, laid over the built-in profiles',
    example: [
      { name: 'acme', model: '^ACME S4', attributes: { 241: { value: 'host_written_bytes', bytes: '32MiB' } } },
    ],
  },
  'nvme.vendor-logs': {
    kind: kinds.toggle,
    default: 'true',
    help: 'Read the OCP or Intel log of NVMe models that have one',
  },
  'nvme.path': program('nvme-cli', 'nvme'),
  'vendor-logs.ocp': alsoAsked('the OCP log (NVMe page 0xC0)', '^ACME N1'),
  'vendor-logs.intel': alsoAsked("Intel's log (NVMe page 0xCA)", '^ACME N2'),
  'vendor-logs.farm': alsoAsked("Seagate's FARM log", '^ACME H8'),
  'zpool.path': program('zpool', 'zpool'),
  'latency.interval': { kind: duration, default: '15s', help: 'Time between samples of diskstats' },
  'latency.window': { kind: duration, default: '5m', help: "Span over which a drive's latency is judged" },
  'path.procfs': { kind: path, default: '/proc', help: 'Where procfs is mounted' },
  'path.sysfs': { kind: path, default: '/sys', help: 'Where sysfs is mounted' },
  'path.mountinfo': {
    kind: path,
    help: "In a container, where the host's /proc/1/mountinfo is mounted",
    defaultHelp: 'found in path.procfs',
    example: '/host/mountinfo',
  },
  'path.kmsg': { kind: path, default: '/dev/kmsg', help: 'The kernel log device' },
  'probe.socket': {
    kind: path,
    help: 'The socket of "drivewatch probe", which then does all that needs privilege',
    defaultHelp: 'no probe',
    example: '/run/drivewatch-probe/probe.sock',
  },
  'state.dir': {
    kind: path,
    default: stateFolder,
    help: 'Folder for state and history',
    defaultHelp: "$STATE_DIRECTORY, else drivewatch in the user's state folder",
    example: '/var/lib/drivewatch',
  },
  'push.url': {
    kind: kinds.url,
    help: 'Where to POST records as gzipped NDJSON',
    example: 'https://collector.example.com/drives',
  },
  'push.remote-write-url': {
    kind: kinds.url,
    help: 'Where to send metrics by Prometheus remote write',
    example: 'https://prometheus.example.com/api/v1/write',
  },
  'push.otlp-url': {
    kind: kinds.url,
    help: 'Where to send metrics and events by OTLP/HTTP, without /v1/metrics',
    example: 'https://collector.example.com:4318',
  },
  'push.otlp-signals': {
    kind: kinds.oneOf('all', 'metrics', 'events'),
    default: 'all',
    help: 'What goes by OTLP, for a receiver that takes only one kind',
  },
  'push.strict': {
    kind: kinds.toggle,
    default: 'false',
    help: 'Drop what remote write and OTLP say to drop, also after a wrong token or path',
  },
  'push.interval': {
    kind: duration,
    default: '1m',
    help: 'Time between pushes; warnings and worse go at once',
  },
  'push.spool-limit': {
    kind: kinds.size,
    default: '256MiB',
    help: 'Most that is kept on disk for receivers that are down',
  },
  ...PUSH_ACCESS_ROWS,
  'web.config.file': fileRow(
    "TLS, client certificates and basic auth for the listener, in the format of Prometheus's exporter-toolkit",
    'web.yaml',
  ),
  'privacy.hash-serials': {
    kind: kinds.toggle,
    default: 'false',
    help: 'Replace serial numbers and WWNs with hashes in every output',
  },
  'privacy.key-file': fileRow(
    'A secret for those hashes, the same on every host, so that nobody can guess them. Turns hashing on',
    'serial.key',
  ),
  label: { kind: kinds.labels, help: 'Added to every record and pushed series', example: { site: 'ams1', rack: 'r4' } },
  'log.level': {
    kind: kinds.oneOf('debug', 'info', 'warn', 'error'),
    default: 'info',
    help: 'Least severity that is logged',
  },
  'host.name': {
    kind: kinds.text('name'),
    default: () => hostname(),
    help: "This host's name in records",
    defaultHelp: "the system's host name",
    example: 'db-17',
  },
  'risk.model': fileRow('A model from drivewatch-fleet train, to score each drive by', 'model.json'),
  ...HEALTH_ROWS,
  ...FIRMWARE_ROWS,
  'ticket.remind-interval': {
    kind: kinds.duration('0s', '365d'),
    default: '1d',
    help: 'Time between reminders of an open ticket; 0 for none',
  },
  'self-test.short-every': testPeriod('short', '7d'),
  'self-test.long-every': testPeriod('long', '30d'),
  'self-test.window': {
    kind: kinds.timeWindow,
    help: "Time of day in which self-tests may start, in the host's time zone unless one follows",
    defaultHelp: 'any time',
    example: '22:00-06:00',
  },
  'daily.schedule': { kind: kinds.cron, default: '0 0 * * *', help: 'When the daily records are written, in UTC' },
  'compat.smartctl-exporter': {
    kind: kinds.toggle,
    default: 'false',
    help: 'Stand in for smartctl_exporter: take its flags and defaults, and serve its metrics too',
  },
  'web.telemetry-path': { kind: kinds.urlPath, default: '/metrics', help: 'Serve the metrics at this path as well' },
  'smartctl.scan': {
    kind: kinds.toggle,
    default: 'false',
    help: 'Discover drives even where smartctl.device names some',
  },
} satisfies Record<string, Row>;

export type SettingName = keyof typeof SETTINGS;

/** Durations are in seconds and sizes in bytes. Unset, a repeatable setting is empty and any other undefined. */
export type Settings = { readonly [Name in SettingName]: Value<(typeof SETTINGS)[Name]> };

type Value<R> = R extends { kind: Kind<infer T> }
  ? R extends { default: unknown } | { kind: Kind<string[]> | Kind<Record<string, string>> }
    ? T
    : T | undefined
  : never;

export const ROWS = Object.entries(SETTINGS) as [SettingName, Row][];

/** The rows that a file can set. */
export const FILE_ROWS = ROWS.filter(([name]) => name !== 'config.file');

/** The rows that have a flag and a variable. */
export const FLAG_ROWS = ROWS.filter(([, row]) => row.kind.form !== 'structured');

export const variableName = (name: string): string => `DRIVEWATCH_${name.toUpperCase().replace(/[.-]/g, '_')}`;

export const yamlKey = (name: string): string => name.replaceAll('-', '_');

export const describeDefault = (row: Row): string | undefined =>
  typeof row.default === 'string' ? row.default : row.defaultHelp;

/** What holds with no flag, variable or file. */
export function defaultSettings(env: Environment = {}): Settings {
  return Object.fromEntries(ROWS.map(([name, row]) => [name, defaultValue(row, env)])) as Settings;
}

function defaultValue({ kind, default: usual }: Row, env: Environment): unknown {
  if (usual !== undefined) return kind.parse(typeof usual === 'string' ? usual : usual(env));
  return kind.form === 'repeated' ? kind.parse() : undefined;
}

function stateFolder(env: Environment): string {
  const fromSystemd = env.STATE_DIRECTORY?.split(':')[0];
  if (fromSystemd) return fromSystemd;
  try {
    return join(env.XDG_STATE_HOME || join(env.HOME || homedir(), '.local/state'), 'drivewatch');
  } catch {
    // A container's user may have no home.
    return join(tmpdir(), `drivewatch-${process.getuid?.()}`);
  }
}
