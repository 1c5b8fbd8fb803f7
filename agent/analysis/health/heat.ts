import type { Drive, HostState } from '../state.js';
import { HOUR, MINUTE } from '../time.js';
import type { Finding } from './finding.js';
import { memoryOf } from './memory.js';
import type { Mark } from './policy.js';

/** Heat ends after half an hour more than 3 °C under the limit, or at once 15 °C under it. */
const NEAR = 3;
const FAR = 15;
const COOLING = 30 * MINUTE;

/** The temperature against the drive's own limits. */
export function heatFindings(drive: Drive, now: number, { policy }: HostState): Finding[] {
  const { values, details, readAt = now } = drive;
  const celsius = values.temperature_celsius;
  const warning = details.temperature_warning_celsius ?? policy.temperatureLimit;
  // Many SATA drives give the top of their working range as both limits.
  const stated = details.temperature_critical_celsius;
  const critical = stated && stated > (details.temperature_warning_celsius ?? 0) ? stated : undefined;
  if (celsius === undefined || (!warning && !critical) || drive.state === 'missing' || now - readAt > HOUR) return [];
  const memory = memoryOf(drive);
  const hot = {
    warning: spell(memory.hot?.warning, celsius, warning, readAt),
    critical: spell(memory.hot?.critical, celsius, critical, readAt),
  };
  const worst = hot.critical ?? hot.warning;
  memory.hot = worst && hot;
  if (!worst) return [];
  const [level, limit = 0] = hot.critical ? (['critical', critical] as const) : (['warning', warning] as const);
  const whose = hot.critical || details.temperature_warning_celsius ? `its own ${level} limit` : 'the configured limit';
  const message = `${celsius} °C${celsius < limit ? ` after a peak of ${worst[1]} °C` : ''}; ${whose} is ${limit} °C`;
  return [{ code: 'too_hot', level, action: 'check_cooling', message }];
}

function spell(before: Mark | undefined, celsius: number, limit: number | undefined, now: number): Mark | undefined {
  if (limit === undefined || celsius <= limit - FAR) return undefined;
  if (celsius >= (before ? limit - NEAR : limit)) return [now, Math.max(celsius, before?.[1] ?? celsius)];
  return before && now - before[0] < COOLING ? before : undefined;
}
