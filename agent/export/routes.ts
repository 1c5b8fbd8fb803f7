import type { Registry } from 'prom-client';
import type { ReadingEvent } from '../analysis/reading.js';
import type { Routes } from './http.js';
import { statusText } from './table.js';

export interface Served {
  registry: Registry;
  /** Worst first. */
  readings: () => ReadingEvent[];
  ready: () => boolean;
}

/** Every route answers from memory. */
export function createRoutes({ registry, readings, ready }: Served): Routes {
  return {
    '/': () => ({ body: `${statusText(readings())}\n` }),
    '/metrics': async () => ({ type: registry.contentType, body: await registry.metrics() }),
    '/api/v1/drives': () => ({ type: 'application/json', body: JSON.stringify({ drives: readings() }) }),
    '/-/healthy': () => ({ body: 'healthy\n' }),
    '/-/ready': () => (ready() ? { body: 'ready\n' } : { status: 503, body: 'the first read is under way\n' }),
  };
}
