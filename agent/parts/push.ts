import type { Agent, Stop } from './part.js';

export function startPush(_agent: Agent): Stop {
  return () => {};
}
