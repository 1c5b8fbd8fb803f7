import type { Settings } from '../../config/settings.js';
import { startDaemon } from '../daemon.js';

/** Runs the daemon until it is told to stop. */
export async function run(settings: Settings, _reload: () => Promise<Settings>): Promise<number> {
  const told = new Promise((resolve) => process.on('SIGTERM', resolve).on('SIGINT', resolve));
  process.on('SIGHUP', () => {}); // `systemctl reload` must not end the daemon.
  const daemon = await startDaemon(settings);
  await told;
  await daemon.stop();
  // A child that cannot be killed must not keep the process alive.
  process.exit(0);
}
