export interface Policy {
  growthWindow: number;
}

export interface HealthMemory {
  hotSince?: number;
}

export const DEFAULT_POLICY: Policy = { growthWindow: 30 * 86400 };
