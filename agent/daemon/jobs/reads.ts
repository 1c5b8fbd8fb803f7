import type { Settings } from '../../../config/settings/settings.js';
import { observeReads, type Read } from '../../analysis/reads.js';
import type { Drive } from '../../analysis/state.js';
import { DISCOVER_SETTINGS } from '../../host/discovery/discover.js';
import { isDiskless } from '../../host/discovery/diskless.js';
import { PACING_SETTINGS } from '../../host/tools/pacing.js';
import { READER_SETTINGS } from '../../host/tools/reader.js';
import { createRounds } from '../rounds.js';
import { type Agent, defineJob, every, type Job } from './job.js';

export interface Reads {
  /** Brings a drive's next read forward. */
  readSoon(drive: Drive): void;
  /** Whether every drive has had its first read of this run, or hangs in it. */
  isReady(): boolean;
}

const SETTINGS = [
  'smartctl.interval',
  'path.mountinfo',
  ...DISCOVER_SETTINGS,
  ...PACING_SETTINGS,
  ...READER_SETTINGS,
] as const;
/** A storm of errors must not become a storm of commands to a drive that is already struggling. */
const EARLY_READ_GAP_SECONDS = 30;
const NO_DRIVES = 'this host has no drive with SMART. To see drivewatch at work on simulated ones: npm run demo';

/** Reads all drives once an interval, and one sooner when something asks for it. */
export function readsJob({ state, reader, clock, emit, notice }: Agent, first: Settings): Job & Reads {
  const runRound = createRounds(first, reader, state, take, notice);
  /** The reads that ended while the job was stopped. */
  const held: Parameters<typeof take>[] = [];
  /** The drives that were read early a moment ago; true says that one was asked for again since. */
  const askedAgain = new Map<Drive, boolean>();
  const wanted: Drive[] = [];
  let running = false;
  let begun = false;
  let ready = false;

  function take(reads: Read[], unsettled: boolean): void {
    if (!running) return void held.push([reads, unsettled]);
    emit(observeReads(state, reads, clock.now(), unsettled));
    begun = true;
    isReady();
    // A disk that says standby while it has I/O is either waking or dead, and the next reads tell which.
    for (const { target, busy } of reads) {
      const drive = state.places.get(target.key)?.drive;
      if (busy && drive?.state === 'standby') readSoon(drive);
    }
  }

  function isReady(): boolean {
    ready ||=
      (begun || state.places.size > 0) &&
      !state.searching &&
      [...state.places.values()].every(({ outcome, target }) => outcome || reader.isOverdue(target));
    return ready;
  }

  function readSoon(drive: Drive): void {
    if (!running) return;
    const resting = askedAgain.has(drive);
    askedAgain.set(drive, resting);
    if (resting) return;
    // The drives of a failing controller share one round.
    if (wanted.push(drive) === 1) setImmediate(readWanted);
    setTimeout(() => {
      const again = askedAgain.get(drive);
      askedAgain.delete(drive);
      if (again) readSoon(drive);
    }, EARLY_READ_GAP_SECONDS * 1000).unref();
  }

  async function readWanted(): Promise<void> {
    const only = wanted.splice(0);
    if (!running) return;
    // A read that was already running may have begun before the trouble did.
    for (const drive of await runRound({ only })) if (only.includes(drive)) readSoon(drive);
  }

  function noticeNoDrives(): void {
    // An earlier round may still be reading the drives that this one passed over.
    const unread = [...state.places.values()].some(({ outcome }) => !outcome);
    const supported = [...state.drives.values()].some((drive) => drive.state !== 'unsupported');
    if (running && !unread && !supported) notice('no drives', NO_DRIVES);
  }

  const job = defineJob(SETTINGS, (settings) => {
    running = true;
    reader.configure(settings);
    for (const batch of held.splice(0)) take(...batch);
    let rounds = 0;
    const stop = every(settings['smartctl.interval'], async () => {
      // The reads that the first round finds running began under the old settings.
      if (rounds++ === 0) (await runRound({ settings })).forEach(readSoon);
      else await runRound();
      state.diskless = state.places.size === 0 && isDiskless(settings['path.sysfs']);
      noticeNoDrives();
    });
    return () => {
      running = false;
      stop();
    };
  });
  return { ...job, readSoon, isReady };
}
