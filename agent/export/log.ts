import { pino } from 'pino';
import type { AgentRecord } from './record.js';

/** Writes each record as one JSON line on stdout, if its severity reaches `level`. */
export function createLog(level: () => string): (record: AgentRecord) => void {
  const logger = pino({ base: null, timestamp: false, formatters: { level: (label) => ({ level: label }) } });
  return ({ level: severity, ...fields }) => {
    if (logger.level !== level()) logger.level = level();
    logger[severity](fields);
  };
}
