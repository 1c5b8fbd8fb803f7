import type { Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { parseListenAddress, SettingsError } from '../../config/settings.js';
import { detailOf } from '../analysis/detail.js';
import { readingEvent } from '../analysis/reading.js';
import { type Routes, serve } from '../export/http.js';
import { createRegistry } from '../export/metrics.js';
import { createRoutes } from '../export/routes.js';
import { worstFirst } from '../export/table.js';
import { type Agent, now, type Stop } from './part.js';
import { factsOf } from './push.js';

/** Serves the metrics, the API and the status page. */
export async function startWeb(agent: Agent): Promise<Stop> {
  const routes = createRoutes({
    registry: createRegistry(agent.shown, now, () => factsOf(agent)),
    readings: () => worstFirst(agent.shown().map((drive) => agent.record(readingEvent(drive, now()), now()))),
    detail: (id) => {
      const drive = agent.shown().find(({ info }) => info.id === id);
      return drive && agent.record(detailOf(drive, now()), now());
    },
    ready: () => agent.ready,
  });
  const servers = await Promise.all(agent.settings['web.listen-address'].map((address) => listen(address, routes)));
  agent.addresses = servers.map(addressOf);
  return () => {
    for (const server of servers) server.close().closeAllConnections();
  };
}

function listen(address: string, routes: Routes): Promise<Server> {
  return serve(parseListenAddress(address), routes).catch((error: NodeJS.ErrnoException) => {
    const cause = error.code === 'EADDRINUSE' ? 'another program listens there' : error.message;
    throw new SettingsError(`web.listen-address ${address}: ${cause}. Stop it, or choose another address.`);
  });
}

function addressOf(server: Server): string {
  const { address, family, port } = server.address() as AddressInfo;
  return family === 'IPv6' ? `[${address}]:${port}` : `${address}:${port}`;
}
