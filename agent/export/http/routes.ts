import type { Metrics } from '../metrics/registry.js';
import type { Shown } from '../page/status-page.js';
import type { Answer, Routes } from './dispatch.js';

export type Served = Shown & { registry: Metrics; probeOutage?(): string | undefined };

/** Every route answers from memory. */
export function createRoutes(served: Served): Routes {
  const { registry, readings, detail, ready } = served;
  return {
    // Most hosts never have their page opened, so they do not load it.
    '/': async (query) => (await import('../page/status-page.js')).statusPage(served, query),
    '/metrics': async () => ({ type: registry.contentType, body: await registry.metrics() }),
    '/api/v1/drives': () =>
      json({
        drives: readings(),
        probe_outage: served.probeOutage?.(),
        blind_spots: served.blindSpots?.(),
        arrays: served.arrays?.(),
      }),
    '/api/v1/drive': (query) => {
      const id = query.get('id');
      if (!id) return json({ error: 'Give ?id= with a drive.id from /api/v1/drives' }, 400);
      const found = detail?.(id);
      return found ? json(found) : json({ error: 'No drive has this id. /api/v1/drives lists them' }, 404);
    },
    '/-/healthy': () => ({ body: 'healthy\n' }),
    '/-/ready': () => (ready() ? { body: 'ready\n' } : { status: 503, body: 'the first read is under way\n' }),
  };
}

function json(value: object, status = 200): Answer {
  return { status, type: 'application/json', body: JSON.stringify(value) };
}
