import type { Fields } from './shapes.js';

export const KERNEL_EVENTS: Fields = {};
