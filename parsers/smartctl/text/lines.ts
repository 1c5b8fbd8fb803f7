/** Looks up the value of a "Label: value" line by any of its labels, in lower case. */
export type Field = (...labels: string[]) => string | undefined;

/** Lines without quoting or colour, with single spaces. Cut to a length that keeps every pattern cheap. */
export function cleanLines(text: string): string[] {
  return text.split(/[\r\n]+/).map((line) =>
    line
      .slice(0, 400)
      .replace(/\p{Cc}\[[\d;]*m/gu, '')
      .replace(/^[\s>]+/, '')
      .replace(/\s+/g, ' ')
      .trim(),
  );
}

/** The first line with a label wins. */
export function fieldsOf(lines: string[]): Field {
  const fields = new Map<string, string>();
  for (const line of lines) {
    const [, label, value] = /^([^:=]+)[:=] ?(.+)/.exec(line) ?? [];
    const key = label?.trim().toLowerCase();
    if (key && value && !fields.has(key)) fields.set(key, value);
  }
  return (...labels) => labels.map((label) => fields.get(label)).find((value) => value !== undefined);
}

/** The integer that a value starts with: hexadecimal, or decimal with any locale's separator, even a garbled one. */
export function integer(text = ''): number | undefined {
  const hex = /^0x[\da-f]+/i.exec(text);
  if (hex) return Number(hex[0]);
  const digits = /^-?\d{1,3}(?:(?:[^\w[(%]{1,8}\d{2,3})*[^\w[(%]{1,8}\d{3})(?!\d)|^-?\d+/.exec(text);
  return digits ? Number(digits[0].replace(/(?!^-)\D/g, '')) : undefined;
}
