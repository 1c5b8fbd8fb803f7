export interface Ticket {
  id: string;
  failure_type: string;
  steps: string[];
  opened: number;
  closed?: number;
  resolution?: string;
}

export interface LifeState {
  missingSince?: number;
}

export interface LifeMemory {
  lastFailure?: { at: number; id: string; model?: string };
}
