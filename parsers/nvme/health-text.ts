import { cleanLines, fieldsOf, integer } from '../smartctl/text/lines.js';
import { type HealthLog, NO_SENSOR, SENSORS } from './health.js';

/** The fields of a text report's health log that become `details`, under smartctl's labels or nvme-cli's. */
export function healthTextDetails(text: string): HealthLog {
  const field = fieldsOf(cleanLines(text));
  const number = (...labels: string[]): number | undefined =>
    integer(field(...labels.flatMap((label) => [label, label.replaceAll(' ', '_')])));
  const transitions = (level: number): number | undefined =>
    number(`thermal temp. ${level} transition count`, `thermal management t${level} trans count`);
  const seconds = (level: number): number | undefined =>
    number(`thermal temp. ${level} total time`, `thermal management t${level} total time`);
  return {
    host_reads: number('host read commands'),
    host_writes: number('host write commands'),
    controller_busy_time: number('controller busy time'),
    num_err_log_entries: number('error information log entries', 'num err log entries'),
    warning_temp_time: number('warning comp. temperature time', 'warning temperature time'),
    critical_comp_time: number('critical comp. temperature time', 'critical composite temperature time'),
    temperature_sensors: SENSORS.map((sensor) => celsius(field(`temperature sensor ${sensor}`))),
    thm_temp1_trans_count: transitions(1),
    thm_temp2_trans_count: transitions(2),
    thm_temp1_total_time: seconds(1),
    thm_temp2_total_time: seconds(2),
  };
}

/** Where nvme-cli prints Fahrenheit, Kelvin follows in brackets. */
function celsius(text = ''): number {
  const [, degrees, unit] = /(-?\d+)[^\w]*([CK])/.exec(text) ?? [];
  return degrees ? Number(degrees) - (unit === 'K' ? 273 : 0) : NO_SENSOR;
}
