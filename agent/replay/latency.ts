import { drivesAmong } from '../../parsers/history/capture.js';
import { type Faults, throwFaults } from '../../parsers/history/faults.js';
import type { Diskstats } from '../../parsers/procfs/diskstats.js';
import { driveId } from '../analysis/identity/identity.js';
import { newDetector, observeDiskstats, reportPresent } from '../analysis/latency/detector.js';
import { readingEvent } from '../analysis/reading.js';
import { type Drive, type HostState, newDrive, newHostState } from '../analysis/state.js';
import {
  type Coverage,
  explainNoVerdict,
  extendCoverage,
  type NoVerdict,
  newCoverage,
  unreadLines,
} from './no-verdict.js';
import type { Emit, ReplayOptions } from './replayer.js';

export const MOST_DEVICES = 20_000;
/** A clock that is set back goes on forward afterwards. */
const SURE_STEPS_BACK = 3;
const NEWEST_FIRST =
  'its times run backwards. Put the samples in the order they were recorded, oldest first. If the lines were reversed, tac undoes it';

/** Runs one host's block counters through the slow-drive detector, whatever file they came from. */
export function latencyReplay(
  { host, window, policy }: Pick<ReplayOptions, 'host' | 'window' | 'policy'>,
  emit: Emit,
  faults: Faults,
) {
  const state = newHostState(host, policy);
  const detector = newDetector(window);
  const models = new Map<string, string>();
  const names = new Set<string>();
  const coverages = new Map<Drive, Coverage>();
  const input = { seconds: 0, samples: 0 };
  const wereSlow = new Set<Drive>();
  const steps = { forward: 0, back: 0, last: Number.NaN };
  let changed = false;

  function updateDrives(now: number): void {
    if (changed) addDrives(state, [...names], models, now);
    changed = false;
  }

  return {
    addDevice(name: string): void {
      changed ||= !names.has(name);
      if (names.add(name).size > MOST_DEVICES)
        throw new Error(`it names more than ${MOST_DEVICES} devices, the limit. Give each host its own file`);
    },
    setModel(name: string, model: string): void {
      if (models.set(name, model).size > MOST_DEVICES)
        throw new Error(`it has MODEL lines for more than ${MOST_DEVICES} devices, the limit`);
      changed = true;
    },
    /** Takes the time of each copy or report, and refuses a file that has the newest first. */
    checkOrder(time: number): void {
      if (time > steps.last) steps.forward++;
      if (time < steps.last) steps.back++;
      steps.last = time;
      if (steps.back >= steps.forward + SURE_STEPS_BACK) throw new Error(NEWEST_FIRST);
    },
    observe(rows: Diskstats, clock: number, now: number): void {
      updateDrives(now);
      const { sampled, sampler } = detector;
      const { elapsed, last } = sampler;
      for (const event of observeDiskstats(state, detector, rows, clock, now)) emit(event, now);
      const isNewSlot = detector.sampled !== sampled;
      // The sampler passes over a gap.
      if (last && (isNewSlot || sampler.elapsed > elapsed)) {
        input.seconds += clock - last.clock;
        input.samples++;
      }
      for (const { drive, slots } of isNewSlot ? detector.sampled : []) {
        const coverage = coverages.get(drive) ?? newCoverage();
        coverages.set(drive, coverage);
        extendCoverage(coverage, slots, window);
        if (drive.latency.episode) wereSlow.add(drive);
      }
    },
    /** Emits each drive's last reading, and throws if lines were left out. `unusable` says why the file gave no sample at all. */
    end(now: number, unusable?: NoVerdict): void {
      if (steps.back > 1 && steps.forward === 0) throw new Error(NEWEST_FIRST);
      updateDrives(now);
      if (state.drives.size === 0) throwFaults(faults);
      if (state.drives.size === 0)
        throw new Error('it has no whole drive. Partitions, and dm, md and loop devices, are left out');
      reportPresent(state, detector);
      const forAll = faults.count > 0 ? unreadLines(faults.count) : unusable;
      for (const drive of state.drives.values()) {
        const reading = readingEvent(drive, now);
        const coverage = coverages.get(drive) ?? newCoverage();
        const why = wereSlow.has(drive) ? undefined : (forAll ?? explainNoVerdict(coverage, input, window));
        emit(why ? { ...reading, no_verdict: why } : reading, now);
      }
      throwFaults(faults);
    },
  };
}

function addDrives(state: HostState, names: string[], models: Map<string, string>, now: number): void {
  for (const block of drivesAmong(names)) {
    const device = `/dev/${block.name}`;
    const id = driveId({}, state.host, block.name);
    const drive = state.drives.get(id) ?? newDrive({ id, device }, now);
    drive.info = { id, device, model: models.get(block.name) };
    state.drives.set(id, drive);
    state.places.set(device, {
      drive,
      target: { key: device, path: device, kind: 'virtual', device, identity: {}, blocks: [block] },
    });
  }
}
