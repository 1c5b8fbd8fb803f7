import { join } from 'node:path';
import type { DriveInfo } from '../../analysis/identity/info.js';
import type { Drive } from '../../analysis/state.js';
import { ticketFields } from '../../analysis/tickets/events.js';
import { closeByOperator, type Found, findTicket, whyNoStep } from '../../analysis/tickets/operator.js';
import { isOpen, openTickets, type TicketFields } from '../../analysis/tickets/ticket.js';
import { SOCKET_NAME, serveControl } from '../../export/http/control.js';
import type { Answer, Routes } from '../../export/http/dispatch.js';
import { type Agent, defineJob, type Job, type Stop } from './job.js';

const RETRY_SECONDS = 5;

export interface ListedTicket extends TicketFields {
  host: string;
  labels: Record<string, string>;
  drive: DriveInfo;
}

/** Serves the socket that lists and closes tickets. */
export function controlJob(agent: Agent, readOnly: Routes): Job {
  const routes = {
    GET: { ...readOnly, '/api/v1/tickets': (query: URLSearchParams) => list(agent, query.has('all')) },
    POST: {
      '/api/v1/tickets/close': (query: URLSearchParams) => close(agent, query.get('id') ?? '', query.get('fix')),
    },
  };
  // Making or removing a socket blocks the whole process if the folder hangs, so both wait for it to work.
  const works = (): boolean => agent.store.stats().healthy;
  return defineJob(['state.dir'], async ({ 'state.dir': folder }) => {
    const socket = join(folder, SOCKET_NAME);
    const tellWhyNot = ({ message }: Error): undefined =>
      void agent.notice('control', `${socket}: ${message}, so "drivewatch ticket" cannot reach this daemon`);
    let serving: Promise<Stop | undefined> | undefined;
    const retry = setInterval(serve, RETRY_SECONDS * 1000);
    function serve(): void {
      if (!works()) return;
      clearInterval(retry);
      serving = serveControl(folder, routes).catch(tellWhyNot);
    }
    serve();
    await serving;
    return async () => {
      clearInterval(retry);
      if (works()) (await serving)?.();
    };
  });
}

function list(agent: Agent, all: boolean): Answer {
  const ticketsOf = (drive: Drive): Found[] =>
    (all ? (drive.tickets ?? []) : openTickets(drive)).map((ticket) => ({ drive, ticket }));
  const rank = ({ ticket }: Found): number => (isOpen(ticket) ? Number(ticket.severity !== 'critical') : 2);
  const found = [...agent.state.drives.values()].flatMap(ticketsOf);
  found.sort((a, b) => rank(a) - rank(b) || a.ticket.opened - b.ticket.opened);
  return listing(agent, found);
}

function close(agent: Agent, id: string, fix: string | null): Answer {
  const found = findTicket(agent.state, id);
  if (!found) return { status: 404, body: `This host has no ticket "${id}". See "drivewatch ticket list".\n` };
  const { drive, ticket } = found;
  if (!isOpen(ticket)) return { status: 409, body: `Ticket ${ticket.id} is closed already (${ticket.resolution}).\n` };
  const refusal = fix !== null && whyNoStep(ticket, fix);
  if (refusal) return { status: 400, body: `${refusal}\n` };
  const before = openTickets(drive).map((one) => ({ drive, ticket: one }));
  agent.emit(closeByOperator(agent.state, found, agent.clock.now(), fix ? Number(fix) : undefined));
  const closed = before.filter((one) => !isOpen(one.ticket));
  return listing(agent, closed);
}

/** The recorder decides how a drive and its host are named outside the agent. */
function listing(agent: Agent, found: Found[]): Answer {
  const now = agent.clock.now();
  const tickets = found.map(({ drive: owner, ticket }): ListedTicket => {
    const fields = ticketFields(owner, ticket, now);
    const named = agent.record({ level: 'info', event: 'agent.notice', msg: '', drive: owner.info, fields }, now);
    return { ...named.fields, host: named.host, labels: named.labels, drive: named.drive };
  });
  return { type: 'application/json', body: JSON.stringify({ tickets }) };
}
