import { amount, drive, type Fields, findings, listOf, object, oneOf, text, time } from './shapes.js';

const ticket: Fields = {
  drive,
  ticket: text,
  failure_type: oneOf('io', 'link', 'lost', 'boot', 'threshold', 'slow'),
  severity: oneOf('warning', 'critical'),
  opened: time,
  open_seconds: amount,
  summary: text,
  steps: listOf(text),
};

export const TICKET_EVENTS: Fields = {
  'ticket.opened': object({ ...ticket, findings }),
  'ticket.reminder': object({ ...ticket, findings, reason: oneOf('due', 'worse') }),
  'ticket.closed': object({
    ...ticket,
    resolution: oneOf('replaced', 'recovered', 'muted', 'operator', 'forgotten'),
  }),
};
