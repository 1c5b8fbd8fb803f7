import type { Row } from './row.js';

export const HEALTH_ROWS = {} satisfies Record<string, Row>;
