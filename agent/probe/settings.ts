import { execFile } from 'node:child_process';
import { statSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import type { Settings } from '../../config/settings/settings.js';

/** All that the probe goes by. The agent can send none of it. */
export const PROBE_SETTINGS = [
  'smartctl.path',
  'nvme.path',
  'zpool.path',
  'smartctl.device',
  'smartctl.scan',
  'smartctl.device-exclude',
  'smartctl.timeout',
  'path.sysfs',
  'path.procfs',
  'path.kmsg',
  'self-test.short-every',
  'self-test.long-every',
  'self-test.window',
] as const;

export type ProbeSettings = Pick<Settings, (typeof PROBE_SETTINGS)[number] | 'probe.socket'> & {
  /** The config file, which need not exist. */
  file: string;
  /** The self-test window, as the minutes of the day at which it opens and closes. */
  window?: { from: number; to: number; timezone?: string };
  /** The filters match smartctl_exporter's labels, not device names. */
  filtersByLabel: boolean;
};

const MAIN = fileURLToPath(new URL('./main.js', import.meta.url));
/** A container on a busy node may get only its small share of a CPU, and a start that gives up does no better next time. */
const LOAD_MILLISECONDS = { start: 300_000, reload: 60_000 };

/** Loads the probe's own settings. Rejects with what is wrong in them. */
export async function followSettings(flags: string[], complain: (message: string) => void) {
  let settings = await load(flags, LOAD_MILLISECONDS.start);
  let stamp = stampOf(settings.file);
  let loading = Promise.resolve();

  function reload(): Promise<void> {
    stamp = stampOf(settings.file);
    loading = loading.then(async () => {
      try {
        settings = await load(flags, LOAD_MILLISECONDS.reload);
      } catch (error) {
        complain(`the old settings stay: ${(error as Error).message}`);
      }
    });
    return loading;
  }

  return {
    current: (): ProbeSettings => settings,
    reload,
    reloadIfChanged: (): Promise<void> => (stampOf(settings.file) === stamp ? loading : reload()),
  };
}

export type SettingsSource = Awaited<ReturnType<typeof followSettings>>;

/** In a child, so that the parsers of flags and YAML do not stay in memory. */
function load(flags: string[], timeout: number): Promise<ProbeSettings> {
  const args = [...process.execArgv, MAIN, '--check', ...flags];
  return new Promise((resolve, reject) => {
    execFile(process.execPath, args, { timeout }, (error, stdout, stderr) => {
      if (error?.killed) reject(new Error(`reading the settings took over ${timeout / 1000} s`));
      else if (error) reject(new Error(stderr.trim() || error.message, { cause: error.code }));
      else resolve(JSON.parse(stdout));
    });
  });
}

function stampOf(file: string): string {
  try {
    const { ino, size, ctimeMs } = statSync(file);
    return `${ino} ${size} ${ctimeMs}`;
  } catch {
    return '';
  }
}
