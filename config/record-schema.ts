import { NUMBER_KEYS, SYMPTOMS } from '../parsers/values.js';

type Schema = Record<string, unknown>;
type Fields = Record<string, Schema>;

const text: Schema = { type: 'string' };
const flag: Schema = { type: 'boolean' };
const number: Schema = { type: 'number' };
const amount: Schema = { type: 'number', minimum: 0 };
const time: Schema = { type: 'string', pattern: '^\\d{4}-\\d\\d-\\d\\dT\\d\\d:\\d\\d:\\d\\d(\\.\\d+)?Z$' };
const oneOf = (...words: readonly string[]): Schema => ({ enum: words });
const listOf = (items: Schema): Schema => ({ type: 'array', items });
const mapOf = (value: Schema): Schema => ({ type: 'object', additionalProperties: value });
const ref = (name: string): Schema => ({ $ref: `#/definitions/${name}` });
const each = (keys: readonly string[], schema: Schema): Fields => Object.fromEntries(keys.map((key) => [key, schema]));

/** Objects stay open, since a later release may add fields. */
const object = (required: Fields, optional: Fields = {}): Schema => ({
  type: 'object',
  required: Object.keys(required),
  properties: { ...required, ...optional },
});

const LEVELS = ['ok', 'watch', 'warning', 'critical'];
const level = oneOf(...LEVELS, 'unknown');
const state = oneOf('readable', 'standby', 'unreadable', 'unsupported', 'missing');
const drive = ref('drive');
const values = ref('values');
const health = ref('health');
const findings = listOf(ref('finding'));
const directions = (schema: Schema): Fields => each(['read', 'write'], schema);

const present = directions(object({ requests_per_second: amount }, each(['seconds', 'expected_seconds'], amount)));
const slowDay = object({ minutes: amount, events: amount }, { ratio: amount, score: amount });

const definitions: Fields = {
  drive: object(
    { id: text, device: text },
    {
      protocol: oneOf('ata', 'nvme', 'scsi'),
      media: oneOf('ssd', 'hdd'),
      ...each(['vendor', 'model', 'serial', 'firmware', 'slot', 'member'], text),
      capacity_bytes: amount,
    },
  ),
  values: object({}, { ...each(NUMBER_KEYS, amount), temperature_celsius: number, smart_passed: flag }),
  finding: object({
    code: text,
    level: oneOf(...LEVELS),
    message: text,
    action: oneOf(
      ...['replace_drive', 'check_cable', 'check_cooling', 'check_filesystem'],
      ...['check_slot', 'check_workload', 'plan_replacement', 'none'],
    ),
  }),
  health: object({ level, findings }),
  latency: object({ slow: flag, score: amount, today: slowDay }, present),
};

const slow: Fields = {
  drive,
  basis: oneOf('peers', 'history', 'stall'),
  scope: oneOf('drive', 'host'),
  since: time,
  latency_seconds: amount,
};
/** A stall has none of these. */
const slowdown: Fields = { direction: oneOf('read', 'write'), expected_seconds: amount, ratio: amount };

/** The further fields of each event. */
const EVENTS: Fields = {
  reading: object(
    {
      drive,
      state,
      values,
      sources: mapOf(text),
      deltas: mapOf(object({}, each(['1d', '7d', '30d'], amount))),
      health,
    },
    { reason: text, last_success: time, details: object({}), latency: ref('latency') },
  ),
  daily: object(
    { drive, date: text, since: time, state, values, growth: mapOf(amount), health },
    {
      io: object(directions(object({ requests: amount, bytes: amount }, { latency_seconds: amount }))),
      slow: slowDay,
      latency: object(present),
    },
  ),
  'symptom.increased': object({
    drive,
    symptom: oneOf(...SYMPTOMS),
    ...each(['from', 'to', 'delta', 'seconds'], amount),
  }),
  'counter.reset': object({ drive, counter: oneOf(...NUMBER_KEYS), from: amount, to: amount }),
  'slow.started': object(slow, slowdown),
  'slow.ended': object({ ...slow, duration_seconds: amount }, slowdown),
  'health.changed': object({ drive, from: level, to: level, findings }),
  'drive.added': object({ drive }),
  'drive.unreadable': object({ drive, reason: text }),
  'drive.missing': object({ drive }),
  'drive.returned': object({ drive }),
  'agent.started': object({ addresses: listOf(text) }),
  'agent.notice': object({}),
  'agent.stopped': object({}),
};

/** The source of record.schema.json. */
export const RECORD_SCHEMA: Schema = {
  $schema: 'http://json-schema.org/draft-07/schema#',
  title: 'A drivewatch record: one log line, or one pushed line',
  ...object(
    {
      schema: { const: 1 },
      id: text,
      time,
      level: oneOf('debug', 'info', 'warn', 'error'),
      host: text,
      labels: mapOf(text),
      event: oneOf(...Object.keys(EVENTS)),
      msg: text,
    },
    { file: text },
  ),
  allOf: Object.entries(EVENTS).map(([event, then]) => ({ if: object({ event: { const: event } }), then })),
  definitions,
};
