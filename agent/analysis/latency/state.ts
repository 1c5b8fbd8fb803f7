import { latencyText, spanText } from '../wording.js';
import type { Baseline } from './baseline.js';
import { type SlowDay, type SlowSummary, slowScore, slowSummary } from './days.js';
import type { Direction } from './sample.js';

/** What was measured and what was expected. A stall has no direction, and its latency is the wait so far. */
export interface Evidence {
  direction?: Direction;
  basis: 'peers' | 'history' | 'stall';
  since: number;
  latency_seconds: number;
  expected_seconds?: number;
  ratio?: number;
}

export interface Episode extends Evidence {
  scope: 'drive' | 'host';
  /** When it was last seen slow. */
  until: number;
  /** For how many windows it has to be well before the episode ends. */
  patience: number;
}

/** One direction over the last window. */
export interface DirectionReport {
  seconds?: number;
  expected_seconds?: number;
  requests_per_second: number;
}

export interface LatencyState {
  baseline?: Record<Direction, Baseline>;
  episode?: Episode;
  /** How the last episode ended. */
  ended?: { at: number; patience: number };
  /** The recent days on which it was slow, oldest first. */
  days?: SlowDay[];
  present?: Record<Direction, DirectionReport>;
}

/** The `latency` field of a reading. */
export interface LatencyReport extends Partial<Record<Direction, DirectionReport>> {
  slow: boolean;
  score: number;
  today: SlowSummary;
}

export function latencyReport(state: LatencyState, now: number): LatencyReport | undefined {
  const { episode, present, days } = state;
  return present || episode
    ? { slow: episode !== undefined, ...present, score: slowScore(days, now), today: slowSummary(days, now) }
    : undefined;
}

export function episodeText({
  direction,
  basis,
  scope,
  latency_seconds,
  expected_seconds = 0,
  ratio,
}: Episode): string {
  const reference = basis === 'peers' ? 'of like drives' : 'of its own past';
  const evidence =
    basis === 'stall'
      ? `requests are in flight and none completed for ${spanText(latency_seconds)}`
      : `${direction}s take ${latencyText(latency_seconds)}, ${ratio} times the ${latencyText(expected_seconds)} ${reference} under equal or heavier load`;
  return scope === 'host' ? `${evidence}; all busy drives are slow, which points at the host` : evidence;
}
