export interface History {
  days: object[];
}

export interface DailyMemory {
  closedAt?: number;
}

export function rememberEvents(_state: unknown, _events: unknown[], _now: number): void {}
