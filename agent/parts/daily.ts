import { schedule } from 'node-cron';
import { closeDay } from '../analysis/daily.js';
import { driveEvent } from '../analysis/event.js';
import { type Agent, now, type Stop } from './part.js';

/** Writes the `daily` records on their schedule. */
export function startDaily({ settings, state, emit }: Agent): Stop {
  const write = (): void =>
    emit(
      [...state.drives.values()].map((drive) => driveEvent(drive, 'info', 'daily', 'the day', closeDay(drive, now()))),
    );
  const task = schedule(settings['daily.schedule'], write, { timezone: 'UTC' });
  return () => task.destroy();
}
