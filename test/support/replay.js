import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { checked, drivewatch } from './daemon.js';

const START = Date.UTC(2024, 2, 1) / 1000;
export const dateOn = (day) => new Date((START + day * 86400) * 1000).toISOString().slice(0, 10);

export const HEADER = 'date,serial_number,model,failure,smart_5_raw,smart_9_raw,smart_194_raw';

export const dailyRow = (day, serial, reallocated = 0, failure = 0) =>
  [dateOn(day), serial, 'ST4000DM000', failure, reallocated, 20_000 + 24 * day, 30].join(',');

/** The same day of the same drive as `smartctl --json=c` prints it. */
export const smartctlLine = (day, serial, reallocated = 0, device = '/dev/sda') =>
  JSON.stringify({
    json_format_version: [1, 0],
    smartctl: { version: [7, 4], exit_status: 0 },
    local_time: { time_t: START + day * 86400 },
    device: { name: device, type: 'sat', protocol: 'ATA' },
    model_name: 'ST4000DM000',
    serial_number: serial,
    rotation_rate: 5900,
    smart_status: { passed: true },
    ata_smart_attributes: {
      table: [
        { id: 5, name: 'Reallocated_Sector_Ct', value: 100, raw: { value: reallocated, string: `${reallocated}` } },
      ],
    },
  });

/** Text of the lines that `linesOn` gives for each day. */
export const days = (count, linesOn) =>
  `${Array.from({ length: count }, (_, day) => linesOn(day))
    .flat()
    .join('\n')}\n`;

/** Replays files by name. `of` gives one's records, less what differs between files, and `levels` its verdicts. */
export async function replayed(t, contents, ...flags) {
  const cwd = t.testdir();
  for (const [name, content] of Object.entries(contents))
    if (content !== undefined) writeFileSync(join(cwd, name), content);
  const { stdout, exitCode } = await drivewatch(['replay', '--json', ...flags, ...Object.keys(contents)], { cwd });
  const records = stdout.split('\n').map((line) => JSON.parse(line));
  for (const record of records) if (!record.error) checked(t, record);
  const of = (name) => records.filter(({ file }) => file === name).map(({ id, file, ...rest }) => rest);
  const levels = (name) =>
    of(name)
      .filter(({ event }) => event === 'reading')
      .map(({ drive, health }) => `${drive.serial ?? drive.device} ${health.level}`);
  return { exitCode, of, levels };
}
