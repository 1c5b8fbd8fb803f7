import type { Settings } from '../../../config/settings/settings.js';
import { nvmeCliError } from '../../../parsers/nvme/cli-error.js';
import { hostFault } from '../../../parsers/smartctl/reasons.js';
import { findCommand } from '../../probe/commands.js';
import type { Probe } from '../probe/client.js';
import { runCommand } from '../probe/run.js';

export type Notice = (key: string, message: string) => void;

export interface Answer {
  /** Absent if the tool crashed or never ran. */
  exitCode?: number;
  stdout: Buffer;
  /** What went wrong, should stdout be of no use. */
  complaint: string;
  /** The tool is not installed, or cannot be started. */
  missing?: boolean;
  /** The fault lies with this host, and says nothing about the drive. */
  cause?: 'host';
  denied?: 'device' | 'ata';
}

/**
 * Runs a drive tool. Rejects with ToolKilled, since after a hang nothing more may be asked of that drive.
 * A read waits out an outage of the probe, which so never passes for an answer of the drive.
 */
export type Run = (tool: keyof typeof PACKAGES, args: string[]) => Promise<Answer>;

/** Why each tool could not be started when it was last needed. */
export type MissingTools = Partial<Record<keyof typeof PACKAGES, string>>;

export class ToolKilled extends Error {
  constructor(
    message: string,
    readonly gone: Promise<void>,
  ) {
    super(message);
  }
}

const PACKAGES = { smartctl: 'smartmontools', nvme: 'nvme-cli' };
const MAX_COMPLAINT_LENGTH = 200;

export function createToolbox(
  settings: Pick<Settings, 'smartctl.path' | 'nvme.path' | 'smartctl.timeout'>,
  notice: Notice,
  signal: AbortSignal,
  probe?: Probe,
  missingTools: MissingTools = {},
): Run {
  function missing(tool: keyof typeof PACKAGES, cause: string): Answer {
    missingTools[tool] = cause;
    const complaint = `${cause}. Install ${PACKAGES[tool]}, or set ${tool}.path`;
    notice(`${tool}-missing`, `${complaint}.${tool === 'nvme' ? ' Until then smartctl reads the NVMe drives.' : ''}`);
    return { ...byHost(complaint), missing: true };
  }

  return async function runTool(tool, args): Promise<Answer> {
    signal.throwIfAborted();
    const options = { probe, programs: settings, timeoutSeconds: settings['smartctl.timeout'], signal };
    const run = await runCommand(tool, args, options);
    const result = await run.result;
    if (result.state === 'unavailable') {
      if (findCommand(tool, args)?.test) return byHost(`the probe gave no answer (${result.reason})`);
      await probe?.whenBack();
      return runTool(tool, args);
    }
    if (result.state === 'refused') return byHost(`the probe refused ${tool}: ${result.reason}`);
    delete missingTools[tool];
    if (result.state === 'killed') throw new ToolKilled(`${tool} ${result.reason}`, run.gone);
    if (result.state !== 'exited') return missing(tool, `${tool} ${result.reason}`);
    const { exitCode, stdout } = result;
    const ending = exitCode === undefined ? 'crashed' : `exited with status ${exitCode}`;
    const line =
      tool === 'nvme'
        ? nvmeCliError(result.stderr, exitCode === 0 ? '' : stdout.toString())
        : result.stderr.trim().split('\n', 1)[0];
    const said = line?.slice(0, MAX_COMPLAINT_LENGTH);
    const complaint = `${tool} ${ending}${said ? `: ${said}` : ''}`;
    if (exitCode !== 126 && exitCode !== 127) return { exitCode, stdout, complaint, ...hostFault(said ?? '') };
    // A wrapper script or the loader could not start it.
    missingTools[tool] = complaint;
    return { exitCode, stdout, complaint, cause: 'host' };
  };
}

const byHost = (complaint: string): Answer => ({ stdout: Buffer.alloc(0), complaint, cause: 'host' });
