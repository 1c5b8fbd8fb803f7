export interface Turn {
  /** Jobs with the same lane run one at a time. */
  lane: string;
  /** So do jobs for the same drive, by whatever path. */
  drive?: string;
  /** It was slow last time, and lets the others go first. */
  slow: boolean;
}

/** Waits for a turn, and gives the function that ends it. */
export type Queue = (turn: Turn) => Promise<() => void>;

/** Lets `concurrency` jobs run. One that takes over `patienceSeconds` runs on, but no longer counts. */
export function createQueue(concurrency: number, patienceSeconds: number): Queue {
  const waiting: (Turn & { begin: (end: () => void) => void })[] = [];
  const busyLanes = new Set<string>();
  const busyDrives = new Set<string | undefined>();
  const counted = new Set<Turn>();

  function advance(): void {
    while (counted.size < concurrency) {
      const free = waiting.filter(({ lane, drive }) => !busyLanes.has(lane) && !(drive && busyDrives.has(drive)));
      const job = free.find(({ slow }) => !slow) ?? free[0];
      if (!job) return;
      waiting.splice(waiting.indexOf(job), 1);
      busyLanes.add(job.lane);
      busyDrives.add(job.drive);
      counted.add(job);
      const giveBack = (): void => {
        counted.delete(job);
        advance();
      };
      const patience = setTimeout(giveBack, patienceSeconds * 1000).unref();
      job.begin(() => {
        clearTimeout(patience);
        busyLanes.delete(job.lane);
        busyDrives.delete(job.drive);
        giveBack();
      });
    }
  }

  return (turn) =>
    new Promise((begin) => {
      waiting.push({ ...turn, begin });
      // A round of reads arrives at once: see all of it before choosing.
      queueMicrotask(advance);
    });
}
