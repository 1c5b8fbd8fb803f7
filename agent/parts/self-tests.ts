import type { Agent, Stop } from './part.js';

export function startSelfTests(_agent: Agent): Stop {
  return () => {};
}
