import type { Row } from './row.js';

export const PUSH_ACCESS_ROWS = {} satisfies Record<string, Row>;
