import { latencyText } from '../wording.js';
import type { Direction } from './sample.js';

/** The fields of `slow.started` and `slow.ended`, with `since` as a moment. */
export interface Episode {
  direction: Direction;
  basis: 'peers';
  scope: 'drive';
  since: number;
  latency_seconds: number;
  expected_seconds: number;
  ratio: number;
}

/** One direction over the last window. */
export interface DirectionReport {
  seconds?: number;
  expected_seconds?: number;
  requests_per_second: number;
}

export interface LatencyState {
  episode?: Episode;
  present?: Record<Direction, DirectionReport>;
}

/** The `latency` field of a reading. */
export type LatencyReport = { slow: boolean } & LatencyState['present'];

export function latencyReport({ episode, present }: LatencyState): LatencyReport | undefined {
  return present && { slow: episode !== undefined, ...present };
}

export function episodeText({ direction, latency_seconds, expected_seconds, ratio }: Episode): string {
  const [measured, expected] = [latency_seconds, expected_seconds].map(latencyText);
  return `${direction}s take ${measured}, ${ratio} times the ${expected} of like drives under equal or heavier load`;
}
