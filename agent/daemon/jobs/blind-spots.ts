import type { BlindSpot } from '../../export/text/blind-spots.js';
import type { ToolFailure } from '../../host/storage/tools.js';
import { BLIND_SPOT_SETTINGS, type BlindSpotSettings, findBlindSpots } from '../blind-spots/find.js';
import { type Agent, defineJob, type Job } from './job.js';
import type { Reads } from './reads.js';

/** Tells what the daemon cannot see. That is worked out when asked, so nothing stays listed once it is mended. */
export function blindSpotsJob(
  { state, reader, probe, hide }: Agent,
  first: BlindSpotSettings,
  reads: Reads,
  storage: () => ToolFailure[],
  kernelLog: () => BlindSpot | undefined,
): Job & { list(): BlindSpot[] } {
  let settings = first;
  const job = defineJob(BLIND_SPOT_SETTINGS, (next) => {
    settings = next;
    return () => {};
  });
  const sources = () => ({
    state,
    reader,
    probe,
    storage: storage(),
    kernelLog: kernelLog(),
    searched: reads.isReady(),
  });
  return { ...job, list: () => hide(findBlindSpots(settings, sources())) };
}
