import type { Family } from './family.js';

export const KERNEL_FAMILIES: Family[] = [];
