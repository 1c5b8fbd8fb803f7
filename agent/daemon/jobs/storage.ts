import { observeStack } from '../../analysis/storage/observe.js';
import { MINUTE } from '../../analysis/time.js';
import { readStack, STACK_SETTINGS } from '../../host/storage/stack.js';
import { createStorageTools, type StorageTools, type ToolFailure } from '../../host/storage/tools.js';
import { blindSpot } from '../blind-spots/causes.js';
import { mountsSpot } from '../blind-spots/host.js';
import { type Agent, defineJob, type Job } from './job.js';

/** How long what sysfs tells is held back for zpool and dmsetup, so that all of it is of one moment. */
const TOOL_WAIT_MILLISECONDS = 2000;

/** Follows what rests on the drives, and what the arrays say of their members. */
export function storageJob({ state, clock, emit, notice, probe }: Agent): Job & Pick<StorageTools, 'failures'> {
  let current: StorageTools | undefined;
  const logFailure = ({ cause, detail }: ToolFailure): void => notice(cause, blindSpot(cause, { detail }).message);
  const job = defineJob(['latency.interval', 'zpool.path', ...STACK_SETTINGS], async (settings) => {
    const stopping = new AbortController();
    const tools = createStorageTools(settings, logFailure, { signal: stopping.signal, probe });
    current = tools;
    const mounts = mountsSpot(settings['path.procfs'], settings['path.mountinfo']);
    if (mounts) notice(mounts.cause, mounts.message);
    const observe = (): void => {
      if (!stopping.signal.aborted) emit(observeStack(state, tools.addTo(readStack(settings)), clock.now()));
    };
    /** Settles at the first observation. A late answer brings a second. */
    const look = (): Promise<void> =>
      new Promise((resolve) => {
        const finish = (): void => {
          clearTimeout(late);
          observe();
          resolve();
        };
        const late = setTimeout(finish, TOOL_WAIT_MILLISECONDS);
        void tools.refresh().then(finish);
      });

    await look();
    const timer = setInterval(look, 1000 * Math.min(MINUTE, Math.max(1, 2 * settings['latency.interval'])));
    return () => {
      clearInterval(timer);
      stopping.abort();
    };
  });
  return { ...job, failures: () => current?.failures() ?? [] };
}
