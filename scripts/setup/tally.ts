export interface Tally {
  passed: number;
  failed: number;
  skipped: number;
}

/** Counts a test file's top-level tests from its TAP. A file that crashes, hangs or tests nothing has failed. */
export function tallyTap(tap: string, exitedCleanly: boolean): Tally {
  const tally = { passed: 0, failed: 0, skipped: 0 };
  for (const line of tap.split('\n')) {
    if (/^((not )?ok\b.*|1\.\.0) # (SKIP|TODO)\b/i.test(line)) tally.skipped++;
    else if (/^ok\b/.test(line)) tally.passed++;
    else if (/^not ok\b/.test(line)) tally.failed++;
  }
  if (!exitedCleanly || tally.passed + tally.skipped === 0) tally.failed ||= 1;
  return tally;
}

export function summary({ passed, failed, skipped }: Tally): string {
  return `${passed} passed, ${failed} failed${skipped > 0 ? `, ${skipped} skipped` : ''}`;
}

/** A test file's output without the lines that tell of success. */
export function failuresOf(tap: string): string {
  return tap.replace(/^ *(ok \d|1\.\.\d|# Subtest|TAP version|$).*\n/gm, '');
}
