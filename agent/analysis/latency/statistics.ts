/** The value that `share` of a short list lies at or under; of two middle ones, the lower. Sorts the list. */
export function quantile(values: number[], share: number): number {
  // On lists of a dozen numbers this is several times faster than sort().
  for (let next = 1; next < values.length; next++) {
    const value = values[next] as number;
    let at = next;
    for (; at > 0 && (values[at - 1] as number) > value; at--) values[at] = values[at - 1] as number;
    values[at] = value;
  }
  return values[Math.floor((values.length - 1) * share)] ?? Number.NaN;
}
