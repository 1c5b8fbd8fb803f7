import type { Row } from './row.js';

export const ACCESS_ROWS = {} satisfies Record<string, Row>;
