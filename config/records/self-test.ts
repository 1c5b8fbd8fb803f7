import type { Fields } from './shapes.js';

export const SELF_TEST_EVENTS: Fields = {};
