import type { Agent, Stop } from './part.js';

export function startControl(_agent: Agent): Stop {
  return () => {};
}
