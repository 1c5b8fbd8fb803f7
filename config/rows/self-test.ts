import type { Row } from './row.js';

export const SELF_TEST_ROWS = {} satisfies Record<string, Row>;
