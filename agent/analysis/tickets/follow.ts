import type { Event } from '../event.js';
import type { Drive, HostState } from '../state.js';

export function followTickets(_state: HostState, _drive: Drive, _now: number): Event[] {
  return [];
}
