import type { Row } from './row.js';

export const TICKET_ROWS = {} satisfies Record<string, Row>;
