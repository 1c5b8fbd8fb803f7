import type { Kind } from '../../../parsers/kernel.js';

export interface KernelState {
  totals: Partial<Record<Kind, number>>;
}

export interface KernelMemory {
  sequence: number;
}
