export interface KmsgRecord {
  sequence: number;
  /** Since boot. */
  microseconds: number;
  /** Absent where a program wrote the record, not the kernel. */
  message?: string;
}

/** One line of /dev/kmsg; undefined for the indented `KEY=value` lines that may follow a record. */
export function parseKmsgLine(line: string): KmsgRecord | undefined {
  const header = /^(\d{1,4}),(\d{1,15}),(\d{1,16})(?:,[^;]*)?;/.exec(line);
  if (!header) return undefined;
  const record = { sequence: Number(header[2]), microseconds: Number(header[3]) };
  if (Number(header[1]) >> 3 !== 0) return record;
  // Other escapes stay as they are, which keeps control characters out of the text.
  return { ...record, message: line.slice(header[0].length).replace(/\\x0a */g, ' ') };
}
