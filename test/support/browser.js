// A real Chromium, from PATH or else from Debian's package.
import { execFileSync } from 'node:child_process';
import { chromium } from 'playwright-core';
import { install } from '#scripts/setup/packages';

/** Gives a browser that closes with the test. */
export async function startBrowser(t) {
  const obstacle = install({ chromium: 'chromium' });
  if (obstacle) throw new Error(obstacle);
  const browser = await chromium.launch({
    executablePath: execFileSync('sh', ['-c', 'command -v chromium'], { encoding: 'utf8' }).trim(),
    args: ['--disable-gpu', '--disable-quic', '--disable-background-networking', '--disable-component-update'],
  });
  t.teardown(() => browser.close());
  return browser;
}
