import type { Agent, Stop } from './part.js';

export function startKernel(_agent: Agent): Stop {
  return () => {};
}
