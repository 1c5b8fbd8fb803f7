import type { Drive, HostState } from '../state.js';
import { HOUR, MINUTE } from '../time.js';
import { spanText } from '../wording.js';
import type { Finding } from './finding.js';
import { memoryOf } from './memory.js';
import type { Mark } from './policy.js';

/** Heat ends after half an hour more than 3 °C under the limit, or at once 15 °C under it. */
const NEAR = 3;
const FAR = 15;
const COOLING = 30 * MINUTE;
/** The temperature bit of NVMe's critical warning, and how long it counts on a drive that stays hot. */
const HEAT_ALARM = 2;
const ALARM_HOLD = 6 * HOUR;

/** The temperature against the drive's own limits. */
export function heatFindings(drive: Drive, now: number, { policy }: HostState): Finding[] {
  const { values, details, readAt = now } = drive;
  const celsius = values.temperature_celsius;
  const warning = details.temperature_warning_celsius ?? policy.temperatureLimit;
  // Many SATA drives give the top of their working range as both limits.
  const stated = details.temperature_critical_celsius;
  const critical = stated && stated > (details.temperature_warning_celsius ?? 0) ? stated : undefined;
  const stale = drive.state === 'missing' || (drive.state !== 'readable' && now - readAt > HOUR);
  if (celsius === undefined || (!warning && !critical) || stale) return [];
  const memory = memoryOf(drive);
  const hot = {
    warning: spell(memory.hot?.warning, celsius, warning, readAt),
    critical: spell(memory.hot?.critical, celsius, critical, readAt),
  };
  const worst = hot.critical ?? hot.warning;
  const alarmAt = (values.critical_warning ?? 0) & HEAT_ALARM ? readAt : memory.hot?.alarmAt;
  memory.hot = worst && { ...hot, alarmAt };
  if (!worst) return [];
  const [level, limit = 0] = hot.critical ? (['critical', critical] as const) : (['warning', warning] as const);
  const whose = hot.critical || details.temperature_warning_celsius ? `its own ${level} limit` : 'the configured limit';
  const message = `${celsius} °C${celsius < limit ? ` after a peak of ${worst[1]} °C` : ''}; ${whose} is ${limit} °C`;
  // An NVMe drive that hovers at its limit raises and drops its alarm with every degree.
  if (alarmAt !== undefined && alarmAt < readAt && readAt - alarmAt < ALARM_HOLD) {
    const held = `${message}, and it raised its heat alarm ${spanText(readAt - alarmAt)} ago`;
    return [{ code: 'too_hot', level: 'critical', action: 'check_cooling', message: held }];
  }
  return [{ code: 'too_hot', level, action: 'check_cooling', message }];
}

function spell(before: Mark | undefined, celsius: number, limit: number | undefined, now: number): Mark | undefined {
  if (limit === undefined || celsius <= limit - FAR) return undefined;
  if (celsius >= (before ? limit - NEAR : limit)) return [now, Math.max(celsius, before?.[1] ?? celsius)];
  return before && now - before[0] < COOLING ? before : undefined;
}
