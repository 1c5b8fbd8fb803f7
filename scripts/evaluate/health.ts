import { columns } from '../../agent/export/text/table.js';
import { type DriveStory, isKeptOut, replaySet, type Verdicts } from './daily-replay.js';

/** Only a set that was not sampled by health tells what share of tickets a failure follows. */
const SETS: Record<string, { unsampled?: true; note: string }> = {
  'fleet-2013': { unsampled: true, note: 'not sampled by health' },
  'first-sight-2019': { note: 'one reading a drive, and healthy drives are undersampled' },
  'failed-51-models': { note: 'no healthy drives' },
  'backblaze-hdd': { note: 'healthy drives are undersampled, 1 in 8' },
  'alibaba-ssd': { note: 'healthy drives are undersampled, to as many as failed' },
};

const PARTS: Record<string, (story: DriveStory) => boolean> = {
  'tuned on': ({ serial }) => !isKeptOut(serial),
  'kept out': ({ serial }) => isKeptOut(serial),
  whole: () => true,
};

const RULE_NAMES: Record<keyof Verdicts, string> = {
  critical: 'critical',
  warning: 'warning or worse',
  watch: 'watch or worse',
  backblaze: "Backblaze's rule",
};

const HEADER = [
  ...['PART', 'RULE', 'FAILED: LAST DAY', '7 DAYS BEFORE', 'HEALTHY: LAST DAY', 'EVER A TICKET'],
  ...['FALSE TICKETS', 'DRIVE-YEARS', 'FALSE/100 DRIVE-YEARS', 'AFTER FIRST DAY', 'FAILURE FOLLOWED'],
];

type Share = [count: number, of: number];

export interface Score {
  /** Failed drives that the rule flags on their last day, and a week before. */
  caught: Share;
  caughtEarly: Share;
  /** Healthy drives that it flags on their last day. */
  flagged: Share;
  /** Only for a rule that opens tickets. */
  tickets?: TicketScore;
}

interface TicketScore {
  /** Healthy drives that ever got one. */
  ticketed: Share;
  /** Tickets that no failure followed, being on healthy drives, and the time for which those drives were watched. */
  needless: number;
  years: number;
  /** Those for 100 such years: all, and without those for what a drive showed at first sight. */
  rate?: number;
  laterRate?: number;
  /** Tickets whose drive failed on that day or later. */
  followed: Share;
}

/** How many failed drives each level catches and how many healthy ones it flags, beside Backblaze's rule. */
export function evaluateHealth(data: string): string[] {
  return Object.entries(SETS).flatMap(([set, { unsampled, note }], index) => {
    const stories = replaySet(data, set);
    const rows = Object.entries(PARTS).flatMap(([part, isIn]) =>
      (Object.keys(RULE_NAMES) as (keyof Verdicts)[]).map((rule) => {
        const { caught, caughtEarly, flagged, tickets } = scoreRule(stories.filter(isIn), rule);
        return [
          ...[part, RULE_NAMES[rule]],
          ...[caught, caughtEarly, flagged, tickets?.ticketed].map(shareText),
          String(tickets?.needless ?? '-'),
          ...[tickets?.years, tickets?.rate, tickets?.laterRate].map((figure) => figure?.toFixed(1) ?? '-'),
          shareText(unsampled && tickets?.followed),
        ];
      }),
    );
    return [...(index > 0 ? [''] : []), `${set}: ${note}`, ...columns([HEADER, ...rows])];
  });
}

export function scoreRule(stories: DriveStory[], rule: keyof Verdicts): Score {
  const failed = stories.filter(({ failedAt }) => failedAt !== undefined);
  const healthy = stories.filter(({ failedAt }) => failedAt === undefined);
  const early = failed.filter(({ weekBefore }) => weekBefore);
  return {
    caught: shareOf(failed, ({ last }) => last[rule]),
    caughtEarly: shareOf(early, ({ weekBefore }) => weekBefore?.[rule]),
    flagged: shareOf(healthy, ({ last }) => last[rule]),
    tickets: rule === 'warning' || rule === 'backblaze' ? scoreTickets(stories, healthy, rule) : undefined,
  };
}

function scoreTickets(stories: DriveStory[], healthy: DriveStory[], rule: keyof DriveStory['tickets']): TicketScore {
  const ticketsOf = (group: DriveStory[]) => group.flatMap((story) => story.tickets[rule].map((at) => ({ at, story })));
  const needless = ticketsOf(healthy);
  const later = needless.filter(({ at, story }) => at > story.firstAt);
  const days = healthy.reduce((sum, story) => sum + story.days, 0);
  const laterDays = days - healthy.length;
  const rate = (count: number, inDays: number) => (laterDays > 0 ? (100 * 365 * count) / inDays : undefined);
  return {
    ticketed: shareOf(healthy, ({ tickets }) => tickets[rule].length > 0),
    needless: needless.length,
    years: days / 365,
    rate: rate(needless.length, days),
    laterRate: rate(later.length, laterDays),
    followed: shareOf(ticketsOf(stories), ({ at, story }) => at <= (story.failedAt ?? -Infinity)),
  };
}

function shareOf<Item>(items: Item[], counts: (item: Item) => boolean | undefined): Share {
  return [items.filter(counts).length, items.length];
}

function shareText([count, of]: Share | undefined = [0, 0]): string {
  return of > 0 ? `${((100 * count) / of).toFixed(2)}% (${count} of ${of})` : '-';
}
