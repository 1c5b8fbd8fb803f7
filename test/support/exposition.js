/** The series of a Prometheus text, as a map from `type name{labels}` to the value. Throws at one that is repeated. */
export function seriesIn(text) {
  const types = Object.fromEntries([...text.matchAll(/^# TYPE (\S+) (\S+)$/gm)].map(([, name, type]) => [name, type]));
  const series = new Map();
  for (const line of text.split('\n').filter((one) => one.startsWith('smartctl_'))) {
    const [, name, labels, value] = /^(\w+)(.*) (\S+)$/s.exec(line);
    const key = `${types[name]} ${name}${labels}`;
    if (series.has(key)) throw new Error(`${key} is repeated`);
    series.set(key, Number(value));
  }
  return series;
}

const SCSI_ONLY = /^\w+ smartctl_(device_bytes_|scsi_|read_|write_).*device="\w+_megaraid_\d+"/;

/** Leaves out the one documented addition that the recorded replies show: the counters of SAS drives behind RAID. */
export const withoutAdditions = (series) => Object.fromEntries([...series].filter(([key]) => !SCSI_ONLY.test(key)));
