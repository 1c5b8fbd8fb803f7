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
