/** From best to worst; the index is the value of `drivewatch_health_level`. */
export const LEVELS = ['ok', 'watch', 'warning', 'critical'] as const;
export type Level = (typeof LEVELS)[number];

export type Action =
  | 'replace_drive'
  | 'check_cable'
  | 'check_cooling'
  | 'check_filesystem'
  | 'check_slot'
  | 'check_workload'
  | 'plan_replacement'
  | 'none';

export interface Finding {
  code: string;
  level: Level;
  action: Action;
  /** The evidence, with its numbers. */
  message: string;
}

export interface Health {
  level: Level | 'unknown';
  /** Worst first. */
  findings: Finding[];
}

/** For sorting: a drive that cannot be judged needs a look sooner than one that is fine or only watched. */
export function urgency(level: Health['level']): number {
  return level === 'unknown' ? 1.5 : LEVELS.indexOf(level);
}
