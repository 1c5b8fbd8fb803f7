/** The device of a report: from the command pasted with it, or from a message. Undefined if they name several. */
export function namedDevice(lines: string[]): string | undefined {
  const paths = new Set<string>();
  for (const line of lines) {
    if (!line.includes('/dev/') && !line.startsWith('Smart Log')) continue;
    const path = (MESSAGE.exec(line) ?? COMMAND.exec(line))?.[1] ?? NVME_CLI.exec(line)?.[1]?.replace(/^/, '/dev/');
    if (path) paths.add(path);
  }
  return paths.size === 1 ? [...paths][0] : undefined;
}

// After a prompt or alone on its line: a sentence that mentions a command may be about another drive.
const COMMAND = /(?:^|[#$%>❯] ?)(?:sudo )?(?:[\w/]*\/)?smartctl(?:\.exe)? (?:[\w=,+-]+ )*(\/dev\/[\w/.:-]*\w)(?: |$)/;
const MESSAGE = /^(?:Smartctl open device: (?=.* failed)|(?=\S+(?: \[[^\]]*\])*: ))(\/dev\/[\w/.:-]*\w)/;
const NVME_CLI = /^Smart Log for NVME device:(\w+)/;
