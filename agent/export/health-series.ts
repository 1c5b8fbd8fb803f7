import type { Family } from './family.js';

export const HEALTH_FAMILIES: Family[] = [];
