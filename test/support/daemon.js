// The real daemon, as a process of its own, on a simulated host.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { Ajv } from 'ajv';
import { execa } from 'execa';
import { createHost } from '#scripts/simulator/host';
import { until } from './until.js';

const CLI = fileURLToPath(import.meta.resolve('#agent/cli/main'));
const QUICK = { 'smartctl.interval': '300ms', 'latency.interval': '100ms', 'latency.window': '2s' };
const schema = JSON.parse(readFileSync(new URL('../../config/record.schema.json', import.meta.url), 'utf8'));
export const EVENT_KINDS = schema.properties.event.enum;
const validate = new Ajv({ strict: false, meta: false, validateSchema: false, code: { optimize: false } }).compile(
  schema,
);

// Node 20 parses NODE_EXTRA_CA_CERTS at every start, which triples the cost of an empty process.
const MACHINE_VARIABLES = /^(DRIVEWATCH_|NOTIFY_SOCKET$|NODE_OPTIONS$|NODE_EXTRA_CA_CERTS$)/;

/** The environment without this machine's own settings and without tap's loaders. */
export const cleanEnvironment = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !MACHINE_VARIABLES.test(name)),
);

/** A simulated host with its load running, removed with the test. */
export function startHost(t, drives) {
  const host = createHost(mkdtempSync(join(tmpdir(), 'drivewatch-')), drives);
  // An empty file keeps this machine's /etc/drivewatch out of the test.
  writeFileSync(join(host.dir, 'config.yaml'), '');
  host.flags.push(`--config.file=${join(host.dir, 'config.yaml')}`);
  host.start();
  // tap runs teardowns last to first, so the daemons have ended by now.
  t.teardown(() => {
    host.stop();
    rmSync(host.dir, { recursive: true, force: true, maxRetries: 3 });
  });
  return host;
}

/** Runs `drivewatch run` with short intervals and `settings` by flag name. Its log is checked against the schema. */
export async function startDaemon(t, host, settings = {}) {
  const daemon = launchDaemon(t, host, settings);
  return Object.assign(daemon, await connect(daemon));
}

/** The same, without waiting for it to listen. */
export function launchDaemon(t, host, settings = {}, nodeFlags = []) {
  const all = { 'web.listen-address': '127.0.0.1:0', 'host.name': 'test-host', ...QUICK, ...settings };
  const flags = Object.entries(all).flatMap(([name, value]) => [value].flat().map((one) => `--${name}=${one}`));
  return follow(t, [...nodeFlags, CLI, 'run', ...host.flags, ...flags]);
}

/** Starts a Node program that prints records, and stops it with the test. */
export function follow(t, args, env = {}, command = process.execPath) {
  const child = spawn(command, args, { env: { ...cleanEnvironment, ...env } });
  const closed = once(child, 'close');
  const program = {
    child,
    records: [],
    stderr: '',
    /** The records of one event so far, of all drives or of one block device. */
    events: (event, name) => program.records.filter((record) => record.event === event && isAbout(record, name)),
    /** Waits for the first such record. */
    event: (event, name) => program.until(() => program.events(event, name)[0], `${event} ${name ?? ''}`),
    until: (check, what) =>
      until(async () => {
        const result = await check();
        if (result || (child.exitCode ?? child.signalCode) === null) return result;
        throw new Error(`The program ended (${child.exitCode ?? child.signalCode}): ${program.stderr}`);
      }, what),
    /** Gives the exit code, or the signal that killed it. */
    async stop(signal = 'SIGTERM') {
      child.kill(signal);
      const killer = setTimeout(() => child.kill('SIGKILL'), 45_000);
      const [code, killedBy] = await closed;
      clearTimeout(killer);
      return code ?? killedBy;
    },
  };
  createInterface({ input: child.stdout }).on('line', (line) => program.records.push(checked(t, JSON.parse(line))));
  child.stderr.on('data', (chunk) => {
    program.stderr += chunk;
  });
  t.teardown(() => program.stop());
  return program;
}

/** Waits for a followed daemon to listen, and gives its HTTP side. */
export async function connect(daemon) {
  const [address] = (await daemon.event('agent.started')).addresses;
  const get = (path) => fetch(`http://${address}${path}`);
  const drives = async () => (await (await get('/api/v1/drives')).json()).drives;
  return {
    address,
    get,
    drives,
    /** Waits until the API has a reading of this block device that passes the check. */
    reading: (name, check = (reading) => reading.state === 'readable') =>
      daemon.until(
        async () => (await drives()).find((reading) => isAbout(reading, name) && check(reading)),
        `a reading of ${name} with ${check}`,
      ),
    /** A metric's value for one block device; undefined where it has no series. */
    async metric(metric, name) {
      const lines = (await (await get('/metrics')).text()).split('\n');
      const line = lines.find((text) => text.startsWith(`${metric}{`) && text.includes(`device="${name}"`));
      return line && Number(line.split(' ').at(-1));
    },
  };
}

/** Runs a command that ends by itself; gives `{ exitCode, stdout, stderr }`. */
export function drivewatch(args, options = {}) {
  return execa(process.execPath, [CLI, ...args], {
    env: cleanEnvironment,
    extendEnv: false,
    reject: false,
    ...options,
  });
}

/** Gives the record back, and fails the test if the published schema refuses it. */
export function checked(t, record) {
  if (!validate(record)) t.fail(`the schema accepts a ${record.event} record`, { record, errors: validate.errors });
  return record;
}

/** Waits until a drive has been asked so many more times, which shows that the daemon had its chance to react. */
export function furtherReads(host, node, count = 3) {
  const reads = () => host.calls().filter((call) => call.args.includes(`/dev/${node}`)).length;
  const goal = reads() + count;
  return until(() => reads() >= goal, `${count} more reads of ${node}`);
}

function isAbout(record, name) {
  return name === undefined || record.drive?.device === `/dev/${name}`;
}
