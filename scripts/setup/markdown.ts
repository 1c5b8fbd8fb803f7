export const code = (text: string): string => `\`${text}\``;

/** Padded as the formatter wants it. */
export function markdownTable(head: string[], rows: string[][]): string {
  const widths = head.map((_, column) => Math.max(...[head, ...rows].map((cells) => cells[column]?.length ?? 0)));
  const line = (cells: string[]): string =>
    `| ${cells.map((cell, at) => cell.padEnd(widths[at] ?? 0)).join(' | ')} |\n`;
  return `\n${[head, widths.map((width) => '-'.repeat(width)), ...rows].map(line).join('')}\n`;
}
