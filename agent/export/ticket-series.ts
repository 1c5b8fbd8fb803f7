import type { Family } from './family.js';

export const TICKET_FAMILIES: Family[] = [];
