import { conform, findJsonObjects } from '../json.js';

/** A whole JSON document of smartctl, unchecked. It has the drive's serial, and is neither stored nor logged. */
export type Reply = Record<string, unknown>;

const ENVELOPE = { exit_status: 'number', messages: [{ severity: 'string' }] } as const;
/** Bits of the exit status: a bad command line, and a device that did not open. */
const NOT_ASKED = 0b11;
const COMMAND_FAILED = 0b100;

/** The document in smartctl's output, if smartctl_exporter would serve it. */
export function exporterReply(stdout: string): Reply | undefined {
  const reply = findJsonObjects(stdout).find((object) => 'smartctl' in object || 'device' in object);
  const { exit_status = 0, messages = [] } = conform(ENVELOPE, reply?.smartctl) ?? {};
  return exit_status & NOT_ASKED || messages.some(({ severity }) => severity === 'error') ? undefined : reply;
}

export function hasFailedCommand(reply: Reply): boolean {
  return ((conform(ENVELOPE, reply.smartctl)?.exit_status ?? 0) & COMMAND_FAILED) !== 0;
}
