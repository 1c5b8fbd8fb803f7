import type { ParseOptions } from './ata/custom.js';
import { findJsonObjects } from './json.js';
import { parseIdController } from './nvme/controller.js';
import { parseHealthJson } from './nvme/health.js';
import { nvmeReading } from './nvme/reading.js';
import type { ReadOutcome } from './reading.js';
import { isSmartctlJson, toSmartctlDocument } from './smartctl/document.js';
import { smartctlOutcome } from './smartctl/outcome.js';
import { countTextReports, parseSmartctlText } from './smartctl/text/parse.js';

/** One drive's saved report, told by its content. An error says what the file is and what to run instead. */
export function readReport(text: string, options?: ParseOptions): ReadOutcome | { error: string } {
  const objects = findJsonObjects(text);
  const documents = objects.filter((json) => isSmartctlJson(json) && !isScan(json));
  const logs = objects.flatMap((json) => parseHealthJson(json) ?? []);
  const inJson = documents.length + logs.length;
  const reports = inJson || countTextReports(text);
  if (reports > 1) {
    return {
      error: `This file holds ${reports} reports. Save one to a file, or give smartctl history to "drivewatch replay".`,
    };
  }
  if (documents[0]) return smartctlOutcome(documents[0], options);
  const fromText = inJson === 0 && parseSmartctlText(text);
  if (fromText) return smartctlOutcome(fromText, options);
  if (!logs[0]) return { error: objects[0] ? describeJson(objects[0]) : describeText(text) };
  // The log names no drive, but id-ctrl output saved with it does.
  const [controller] = objects.flatMap((json) => parseIdController(json) ?? []);
  return { state: 'readable', reading: nvmeReading(logs[0], controller?.identity, controller?.details) };
}

/** The device that a report names, such as "sda". smartctl's text names none. */
export function reportDevice(text: string): string | undefined {
  const path = toSmartctlDocument(findJsonObjects(text).find(isSmartctlJson)).device?.name;
  return (path ?? /Smart Log for NVME device:(\S+)/.exec(text)?.[1])?.replace(/^\/dev\//, '') || undefined;
}

const RUN_SMARTCTL = 'Run "smartctl --json -x /dev/sdX" for a drive\'s report.';
const RUN_NVME = 'Run "nvme smart-log /dev/nvme0 -o json" for a drive\'s report.';
const RUN_EITHER = 'Save the output of "smartctl --json -x /dev/sdX" or "nvme smart-log /dev/nvme0 -o json".';

/** A scan that finds nothing has no `devices`. */
function isScan(json: Record<string, unknown>): boolean {
  return 'devices' in json || /"--scan(-open)?"/.test(JSON.stringify(json.smartctl ?? ''));
}

function describeJson(json: Record<string, unknown>): string {
  if (isScan(json)) return `This is a scan for devices, with no health data. ${RUN_SMARTCTL}`;
  if ('Devices' in json) return `This is the device list of "nvme list", with no health data. ${RUN_NVME}`;
  if (parseIdController(json)) return `This is the output of "nvme id-ctrl", with no health data. ${RUN_NVME}`;
  if ('error' in json) return `This is an error message, with no health data. ${RUN_EITHER}`;
  return `This JSON is neither a smartctl report nor an NVMe health log. ${RUN_EITHER}`;
}

function describeText(text: string): string {
  if (text.trim() === '') return `This file is empty. ${RUN_EITHER}`;
  if (/\{\s*"/.test(text)) return `The JSON in this file is cut short or damaged. ${RUN_EITHER}`;
  if (/ -d \S{1,40} # /.test(text)) return `This is a scan for devices, with no health data. ${RUN_SMARTCTL}`;
  return `This file holds no JSON or text report. ${RUN_EITHER}`;
}
