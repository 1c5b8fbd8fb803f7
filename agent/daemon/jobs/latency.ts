import { needsRead } from '../../analysis/latency/cause.js';
import { newDetector, observeDiskstats, reportPresent, shiftSlots } from '../../analysis/latency/detector.js';
import { readDiskstats } from '../../host/system/procfs.js';
import { diskstatsSpot } from '../blind-spots/host.js';
import { type Agent, defineJob, every, type Job } from './job.js';
import type { Reads } from './reads.js';

/** Samples diskstats for the detector. */
export function latencyJob({ state, clock, emit, notice }: Agent, reads: Reads): Job {
  return defineJob(['latency.interval', 'latency.window', 'path.procfs'], (settings) => {
    const detector = newDetector(settings['latency.window']);
    let { stepped } = clock;
    return every(settings['latency.interval'], () => {
      const now = clock.now();
      if (clock.stepped !== stepped) shiftSlots(state, detector, clock.stepped - stepped);
      stepped = clock.stepped;
      const rows = readDiskstats(settings['path.procfs']);
      if (!rows) notice('diskstats', diskstatsSpot(settings['path.procfs']).message);
      const events = rows ? observeDiskstats(state, detector, rows, performance.now() / 1000, now) : [];
      reportPresent(state, detector);
      emit(events);
      for (const { drive, slots } of detector.sampled)
        if (needsRead(drive, slots, detector.window)) reads.readSoon(drive);
      for (const { event, drive } of events) {
        const slow = event === 'slow.started' && drive && state.drives.get(drive.id);
        if (slow) reads.readSoon(slow);
      }
    });
  });
}
