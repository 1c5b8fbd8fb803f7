import { placesOf } from '../analysis/identity.js';
import { observeReads, type Read } from '../analysis/reads.js';
import type { Drive } from '../analysis/state.js';
import { createRounds, readRound } from '../rounds.js';
import { type Agent, every, now, type Stop } from './part.js';

/** A storm of errors must not become a storm of commands to a drive that is already struggling. */
const EARLY_READ_GAP_SECONDS = 30;

/** Reads all drives once an interval, and one sooner when something asks for it. */
export function startReads(agent: Agent): Stop {
  const { settings, state, reader } = agent;
  let stopped = false;
  const take = (reads: Read[]): void => {
    if (!stopped) agent.emit(observeReads(state, reads, now()));
    agent.ready ||= reads.length > 0 || (!state.searching && state.places.size === 0);
  };
  const readAll = createRounds(settings, reader, state, take);

  // A drive that is in the map was read early a moment ago; true says that it was asked for again since.
  const askedAgain = new Map<Drive, boolean>();
  agent.readSoon = (drive) => {
    const resting = askedAgain.has(drive);
    askedAgain.set(drive, resting);
    if (resting || stopped) return;
    const targets = placesOf(state, drive).map(({ target }) => target);
    // If it fails, the drive may be gone, which only a whole round can tell.
    void readRound(reader, targets, take, undefined, () => drive.info.id).then(async () => {
      if (drive.state === 'unreadable' && !stopped) await readAll();
    });
    setTimeout(() => {
      const again = askedAgain.get(drive);
      askedAgain.delete(drive);
      if (again) agent.readSoon(drive);
    }, EARLY_READ_GAP_SECONDS * 1000).unref();
  };

  const stop = every(settings['smartctl.interval'], async () => {
    await readAll();
    if (stopped || [...state.drives.values()].some((drive) => drive.state !== 'unsupported')) return;
    agent.notice(
      'no drives',
      'this host has no drive with SMART. To see drivewatch at work on simulated ones: npm run demo',
    );
  });
  return () => {
    stopped = true;
    stop();
  };
}
